package io.flexcache.transfer;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The names from the top of a walk to where it is, for messages. */
public final class Trail {
    private final Deque<byte[]> names = new ArrayDeque<>();

    public void enter(byte[] name) {
        names.addLast(name);
    }

    public void leave() {
        names.removeLast();
    }

    boolean isEmpty() {
        return names.isEmpty();
    }

    /** Refuses what could lead out of the current folder. */
    public static byte[] checked(byte[] name) {
        var bytes = Bytes.of(name);
        if (bytes.toString().matches("|\\.|\\.\\.")
                || IntStream.range(0, name.length).anyMatch(i -> name[i] == '/' || name[i] == 0)) {
            throw new UserError("\"%s\" cannot be a file's name".formatted(bytes));
        }
        return name;
    }

    /** The names below the top. */
    public List<byte[]> names() {
        return names.stream().skip(1).toList();
    }

    @Override
    public String toString() {
        return names.stream().skip(1).map(name -> Bytes.of(name).toString()).collect(Collectors.joining("/", "/", ""));
    }
}
