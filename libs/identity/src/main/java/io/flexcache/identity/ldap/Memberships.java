package io.flexcache.identity.ldap;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Who is in which group, directly or through other groups. Members and groups are named by any keys that do not clash. */
final class Memberships {
    static final int MAX_LINKS = 2_000_000;

    private final Map<String, List<String>> parents = new HashMap<>();
    private final Map<String, Integer> gids = new HashMap<>();
    private final Map<String, String> keys = new HashMap<>();
    private int links;

    void number(String group, int gid) {
        gids.put(group, gid);
    }

    void add(String member, String group) {
        if (++links <= MAX_LINKS) {
            // Each member names its groups in strings of its own, of which one is enough.
            parents.computeIfAbsent(member, _ -> new ArrayList<>(2)).add(keys.computeIfAbsent(group, same -> same));
        }
    }

    boolean isOverfull() {
        return links > MAX_LINKS;
    }

    Optional<Integer> gid(String group) {
        return Optional.ofNullable(gids.get(group));
    }

    /** The numbers of the groups that these are, or are in. Circles do no harm. */
    List<Integer> of(List<String> members) {
        Set<String> seen = new HashSet<>(members);
        Deque<String> open = new ArrayDeque<>(seen);
        while (!open.isEmpty()) {
            parents.getOrDefault(open.remove(), List.of()).stream()
                    .filter(seen::add)
                    .forEach(open::add);
        }
        return seen.stream().flatMap(key -> gid(key).stream()).sorted().toList();
    }
}
