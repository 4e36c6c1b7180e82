package io.flexcache.smb.file.lock;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The locks of one file, by the number of their open (MS-FSA sections 2.1.4.10, 2.1.5.8 and 2.1.5.9). */
final class LockTable {
    record Held(long open, Range range, boolean exclusive) {}

    /** The strongest lock that an open has of some bytes. */
    enum Strength {
        NONE,
        SHARED,
        EXCLUSIVE
    }

    record Stretch(long first, long last, Strength strength) {}

    private final List<Held> locks = new ArrayList<>();

    int size() {
        return locks.size();
    }

    /** Only a shared lock stacks on an exclusive one, and only on its own open's. */
    boolean admits(Held wanted) {
        return locks.stream()
                .noneMatch(held -> held.range.overlaps(wanted.range)
                        && (wanted.exclusive || (held.exclusive && held.open != wanted.open)));
    }

    /** A shared lock stops its own open's writes too. */
    boolean permits(long open, Range range, boolean write) {
        return range.length() == 0
                || locks.stream()
                        .noneMatch(held -> held.range.overlaps(range) && (held.exclusive ? held.open != open : write));
    }

    void add(Held lock) {
        locks.add(lock);
    }

    boolean remove(Held lock) {
        return locks.remove(lock);
    }

    /** Removes one lock of just that range, an exclusive one first. */
    boolean unlock(long open, Range range) {
        return remove(new Held(open, range, true)) || remove(new Held(open, range, false));
    }

    void removeAll(long open) {
        locks.removeIf(held -> held.open == open);
    }

    /** What the open has of each byte of the range, in order. */
    List<Stretch> stretches(long open, Range range) {
        if (range.length() == 0) {
            return List.of();
        }
        // At each edge, by how many the shared and the exclusive locks change.
        var edges = new TreeMap<Long, int[]>(Long::compareUnsigned);
        edges.put(range.offset(), new int[2]);
        for (Held held : locks) {
            if (held.open == open && held.range.length() != 0 && held.range.overlaps(range)) {
                int kind = held.exclusive ? 1 : 0;
                long first = Long.compareUnsigned(held.range.offset(), range.offset()) > 0
                        ? held.range.offset()
                        : range.offset();
                edges.computeIfAbsent(first, _ -> new int[2])[kind]++;
                if (Long.compareUnsigned(held.range.last(), range.last()) < 0) {
                    edges.computeIfAbsent(held.range.last() + 1, _ -> new int[2])[kind]--;
                }
            }
        }
        List<Stretch> stretches = new ArrayList<>();
        int shared = 0;
        int exclusive = 0;
        for (Map.Entry<Long, int[]> edge : edges.entrySet()) {
            shared += edge.getValue()[0];
            exclusive += edge.getValue()[1];
            Strength strength = exclusive > 0 ? Strength.EXCLUSIVE : shared > 0 ? Strength.SHARED : Strength.NONE;
            if (!stretches.isEmpty()) {
                if (stretches.getLast().strength == strength) {
                    continue;
                }
                Stretch before = stretches.removeLast();
                stretches.add(new Stretch(before.first, edge.getKey() - 1, before.strength));
            }
            stretches.add(new Stretch(edge.getKey(), range.last(), strength));
        }
        return stretches;
    }
}
