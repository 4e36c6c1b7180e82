package io.flexcache.transfer.volume;

import io.flexcache.admin.text.Typed;
import io.flexcache.transfer.Trail;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import java.util.List;

/** A path that a user gave, from a volume's root. */
public final class VolumePath {
    private VolumePath() {}

    public static List<Bytes> parse(String path) {
        if (!path.startsWith("/")) {
            throw new UserError("a path starts at the volume's root, as in /a/b; \"%s\" does not".formatted(path));
        }
        return Typed.names(path).stream()
                .map(name -> Bytes.of(Trail.checked(name.toArray())))
                .toList();
    }
}
