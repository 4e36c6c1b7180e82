package io.flexcache.identity.map;

import java.util.List;
import java.util.stream.Stream;

/** Users and groups as one source lists them, which may clash. */
public record Roster(List<User> users, List<Group> groups) {
    /** The most users, and the most groups. */
    public static final int MAX_ENTRIES = 100_000;

    public static final Roster EMPTY = new Roster(List.of(), List.of());

    public Roster {
        users = List.copyOf(users);
        groups = List.copyOf(groups);
    }

    public Roster plus(Roster later) {
        return new Roster(
                Stream.concat(users.stream(), later.users.stream()).toList(),
                Stream.concat(groups.stream(), later.groups.stream()).toList());
    }
}
