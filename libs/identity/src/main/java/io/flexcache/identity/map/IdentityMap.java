package io.flexcache.identity.map;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A volume's users and groups, each with a name, number, SID and principals that no other has. Any thread may call it. */
public final class IdentityMap {
    public static final IdentityMap EMPTY = of("", Roster.EMPTY, _ -> {});

    private final String domain;
    private final Map<String, User> usersByName = new LinkedHashMap<>();
    private final Map<Integer, User> usersByUid = new HashMap<>();
    private final Map<String, User> usersByPrincipal = new HashMap<>();
    private final Map<String, User> usersBySid = new HashMap<>();
    private final Map<String, Group> groupsBySid = new HashMap<>();
    private final Map<String, Group> groupsByName = new LinkedHashMap<>();
    private final Map<Integer, Group> groupsByGid = new HashMap<>();

    private IdentityMap(String domain) {
        this.domain = domain;
    }

    /** An entry that clashes with an earlier one is left out, and {@code clashes} hears a sentence about it. */
    public static IdentityMap of(String domain, Roster roster, Consumer<String> clashes) {
        var map = new IdentityMap(domain);
        Map<String, String> namesBySid = new HashMap<>();
        for (User user : roster.users()) {
            map.clash(user, namesBySid).ifPresentOrElse(clashes, () -> map.add(user, namesBySid));
        }
        for (Group group : roster.groups()) {
            map.clash(group, namesBySid).ifPresentOrElse(clashes, () -> map.add(group, namesBySid));
        }
        return map;
    }

    private Optional<String> clash(User user, Map<String, String> namesBySid) {
        String who = "the user %s (%s)"
                .formatted(Rules.quoted(user.name()), user.source().word());
        return taken(who, "name", usersByName.get(user.name()), User::name)
                .or(() -> taken(
                        who, "uid " + Integer.toUnsignedString(user.uid()), usersByUid.get(user.uid()), User::name))
                .or(() -> taken(who, "SID " + user.sid(), namesBySid.get(user.sid()), name -> name))
                .or(() -> user.principals().stream()
                        .flatMap(each ->
                                taken(who, "principal " + each, usersByPrincipal.get(each), User::name).stream())
                        .findFirst())
                .or(() -> surplus(who, usersByName));
    }

    private Optional<String> clash(Group group, Map<String, String> namesBySid) {
        String who = "the group %s (%s)"
                .formatted(Rules.quoted(group.name()), group.source().word());
        return taken(who, "name", groupsByName.get(group.name()), Group::name)
                .or(() -> taken(
                        who, "gid " + Integer.toUnsignedString(group.gid()), groupsByGid.get(group.gid()), Group::name))
                .or(() -> taken(who, "SID " + group.sid(), namesBySid.get(group.sid()), name -> name))
                .or(() -> surplus(who, groupsByName));
    }

    private static <T> Optional<String> taken(String who, String what, @Nullable T holder, Function<T, String> name) {
        return Optional.ofNullable(holder)
                .map(other ->
                        "%s has the %s, which %s has already".formatted(who, what, Rules.quoted(name.apply(other))));
    }

    private static Optional<String> surplus(String who, Map<String, ?> others) {
        return others.size() < Roster.MAX_ENTRIES
                ? Optional.empty()
                : Optional.of("%s comes after %d others, which is the most".formatted(who, Roster.MAX_ENTRIES));
    }

    private void add(User user, Map<String, String> namesBySid) {
        usersByName.put(user.name(), user);
        usersByUid.put(user.uid(), user);
        usersBySid.put(user.sid(), user);
        namesBySid.put(user.sid(), user.name());
        user.principals().forEach(principal -> usersByPrincipal.put(principal, user));
    }

    private void add(Group group, Map<String, String> namesBySid) {
        groupsByName.put(group.name(), group);
        groupsByGid.put(group.gid(), group);
        groupsBySid.put(group.sid(), group);
        namesBySid.put(group.sid(), group.name());
    }

    /** What follows the '@' in owners' names. It is empty when owners are only numbers. */
    public String domain() {
        return domain;
    }

    public Roster roster() {
        return new Roster(List.copyOf(usersByName.values()), List.copyOf(groupsByName.values()));
    }

    public int userCount() {
        return usersByName.size();
    }

    public int groupCount() {
        return groupsByName.size();
    }

    public Optional<User> user(int uid) {
        return Optional.ofNullable(usersByUid.get(uid));
    }

    public Optional<User> user(String name) {
        return find(usersByName, name, name.toLowerCase(Locale.ROOT), User::source);
    }

    public Optional<User> userOfSid(String sid) {
        return Optional.ofNullable(usersBySid.get(sid));
    }

    public Optional<Group> groupOfSid(String sid) {
        return Optional.ofNullable(groupsBySid.get(sid));
    }

    public Optional<Group> group(int gid) {
        return Optional.ofNullable(groupsByGid.get(gid));
    }

    public Optional<Group> group(String name) {
        return find(groupsByName, name, name.toLowerCase(Locale.ROOT), Group::source);
    }

    /** The user that lists the principal, or else the one of its name that lists none, if it is of the node's realm. */
    public Optional<User> user(Principal principal) {
        String folded = principal.name().toLowerCase(Locale.ROOT) + "@" + principal.realm();
        return find(usersByPrincipal, principal.toString(), folded, User::source)
                .or(() -> Optional.ofNullable(usersByName.get(principal.name()))
                        .filter(user -> principal.isLocal() && user.principals().isEmpty()));
    }

    /** Active Directory's names are kept in lower case. */
    private static <T> Optional<T> find(
            Map<String, T> entries, String exact, String folded, Function<T, Source> source) {
        return Optional.ofNullable(entries.get(exact))
                .or(() -> Optional.ofNullable(entries.get(folded))
                        .filter(entry -> source.apply(entry) == Source.ACTIVE_DIRECTORY));
    }
}
