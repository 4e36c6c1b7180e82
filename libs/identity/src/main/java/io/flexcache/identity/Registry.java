package io.flexcache.identity;

import static java.util.Objects.requireNonNull;

import io.flexcache.identity.health.Health;
import io.flexcache.identity.health.HealthLog;
import io.flexcache.identity.map.Edition;
import io.flexcache.identity.map.Group;
import io.flexcache.identity.map.IdentityMap;
import io.flexcache.identity.map.Roster;
import io.flexcache.identity.map.Rules;
import io.flexcache.identity.map.Shelf;
import io.flexcache.identity.map.Source;
import io.flexcache.identity.map.User;
import io.flexcache.volume.UserError;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Makes the origin's identity map of what its sources last said. Each of those is on disk before it takes effect, so the map
 * outlasts a restart while its file is wrong or its directory is away. Any thread may call it; changes block on the disk.
 */
public final class Registry {
    /** In the order in which they hold. Each is stored in the file of that name. */
    enum Part {
        FILE("users-file"),
        COMMANDS("users-commands"),
        DIRECTORY("users-directory");

        private final String file;

        Part(String file) {
            this.file = file;
        }
    }

    private static final Health WHOLE = Health.good("UsersInEffect", "Every user and group is in effect.");

    private final Shelf shelf;
    private final HealthLog health = new HealthLog(WHOLE);
    private final Map<Part, Edition> parts = new EnumMap<>(Part.class);
    private volatile Edition edition;

    Registry(Shelf shelf) {
        this.shelf = shelf;
        for (Part part : Part.values()) {
            parts.put(part, shelf.read(part.file));
        }
        List<String> clashes = new ArrayList<>();
        edition = merged(parts, clashes);
        report(clashes);
    }

    Edition edition() {
        return edition;
    }

    Health health() {
        return health.get();
    }

    synchronized IdentityMap of(Part part) {
        return requireNonNull(parts.get(part)).map();
    }

    /** Throws a {@link UserError} if the map would be too large, or the disk fails; nothing has changed then. */
    synchronized void replace(Part part, IdentityMap map) {
        Edition next = Edition.of(map);
        if (next.digest().equals(requireNonNull(parts.get(part)).digest())) {
            return;
        }
        Map<Part, Edition> all = new EnumMap<>(parts);
        all.put(part, next);
        List<String> clashes = new ArrayList<>();
        Edition whole = merged(all, clashes);
        shelf.write(part.file, next);
        parts.put(part, next);
        edition = whole;
        report(clashes);
    }

    /** The domain is kept with what the commands gave. */
    private static Edition merged(Map<Part, Edition> parts, List<String> clashes) {
        Roster all = parts.values().stream().map(part -> part.map().roster()).reduce(Roster.EMPTY, Roster::plus);
        return Edition.of(
                IdentityMap.of(requireNonNull(parts.get(Part.COMMANDS)).map().domain(), all, clashes::add));
    }

    private void report(List<String> clashes) {
        health.set(clashes.isEmpty() ? WHOLE : Health.leftOut(clashes));
    }

    synchronized void inherit(IdentityMap commanded) {
        replace(Part.COMMANDS, IdentityMap.of(of(Part.COMMANDS).domain(), commanded.roster(), _ -> {}));
    }

    synchronized void setDomain(String domain) {
        replace(Part.COMMANDS, IdentityMap.of(domain, of(Part.COMMANDS).roster(), _ -> {}));
    }

    /** Adds the user, or replaces the one of its name. Throws a {@link UserError} if it clashes with any other. */
    public synchronized void set(User user) {
        Roster others =
                without(edition.map().roster(), other -> isOwn(other.source(), other.name(), user.name()), _ -> false);
        var added = new Roster(List.of(user), List.of());
        refuseClashes(others.plus(added));
        edit(without(commands(), other -> other.name().equals(user.name()), _ -> false)
                .plus(added));
    }

    /** Like {@link #set(User)}, but the password is that of the user who is replaced. */
    public synchronized void setKeepingPassword(User user) {
        set(user.withPassword(
                of(Part.COMMANDS).user(user.name()).map(User::password).orElse(null)));
    }

    /** Adds the group, or replaces the one of its name. Throws a {@link UserError} if it clashes with any other. */
    public synchronized void set(Group group) {
        Roster others =
                without(edition.map().roster(), _ -> false, other -> isOwn(other.source(), other.name(), group.name()));
        var added = new Roster(List.of(), List.of(group));
        refuseClashes(others.plus(added));
        edit(without(commands(), _ -> false, other -> other.name().equals(group.name()))
                .plus(added));
    }

    public synchronized void removeUser(String name) {
        if (of(Part.COMMANDS).user(name).isEmpty()) {
            throw notOurs("user", name, edition.map().user(name).map(User::source));
        }
        edit(without(commands(), user -> user.name().equals(name), _ -> false));
    }

    public synchronized void removeGroup(String name) {
        if (of(Part.COMMANDS).group(name).isEmpty()) {
            throw notOurs("group", name, edition.map().group(name).map(Group::source));
        }
        edit(without(commands(), _ -> false, group -> group.name().equals(name)));
    }

    private static boolean isOwn(Source source, String name, String wanted) {
        return source == Source.COMMAND && name.equals(wanted);
    }

    private Roster commands() {
        return of(Part.COMMANDS).roster();
    }

    /** An entry that another source hides is in no map, so it is checked here. */
    private void edit(Roster roster) {
        replace(Part.COMMANDS, IdentityMap.of(of(Part.COMMANDS).domain(), roster, Registry::refuse));
    }

    private static void refuseClashes(Roster roster) {
        var _ = IdentityMap.of("", roster, Registry::refuse);
    }

    private static void refuse(String clash) {
        throw new UserError(clash);
    }

    private static Roster without(Roster roster, Predicate<User> user, Predicate<Group> group) {
        return new Roster(
                roster.users().stream().filter(user.negate()).toList(),
                roster.groups().stream().filter(group.negate()).toList());
    }

    private static UserError notOurs(String kind, String name, Optional<Source> source) {
        return new UserError(source.map(other -> "the %s %s comes from the %s; remove it there"
                        .formatted(kind, Rules.quoted(name), other == Source.FILE ? "users file" : "directory"))
                .orElse("there is no %s %s".formatted(kind, Rules.quoted(name))));
    }
}
