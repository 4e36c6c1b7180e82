package io.flexcache.transfer.volume;

import io.flexcache.transfer.Trail;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import java.util.List;
import java.util.stream.Stream;

/** A path that a user gave, from a volume's root. */
public final class VolumePath {
    private VolumePath() {}

    public static List<Bytes> parse(String path) {
        if (!path.startsWith("/")) {
            throw new UserError("a path starts at the volume's root, as in /a/b; \"%s\" does not".formatted(path));
        }
        return Stream.of(path.split("/", -1))
                .filter(name -> !name.isEmpty())
                .map(name -> Bytes.of(Trail.checked(Bytes.of(name).toArray())))
                .toList();
    }
}
