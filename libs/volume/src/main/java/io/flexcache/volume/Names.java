package io.flexcache.volume;

import io.flexcache.volume.change.Planner;
import java.util.Optional;

/** The two names that no directory stores. */
public final class Names {
    private static final Bytes DOT = Bytes.of(".");
    private static final Bytes DOT_DOT = Bytes.of("..");

    private Names() {}

    /** Checks that the caller may look the name up, and resolves it if it is one of the two. */
    public static Optional<InodeId> resolveDots(Caller caller, Attributes directory, Bytes name) {
        Permissions.requireSearch(caller, directory);
        Planner.checkName(name);
        return name.equals(DOT)
                ? Optional.of(directory.id())
                : name.equals(DOT_DOT) ? Optional.of(directory.parent()) : Optional.empty();
    }
}
