package io.flexcache.identity;

import io.flexcache.identity.health.Health;
import io.flexcache.identity.ldap.LdapOptions;
import io.flexcache.identity.map.Edition;
import io.flexcache.identity.map.Identities;
import io.flexcache.identity.map.IdentityMap;
import io.flexcache.identity.map.Principal;
import io.flexcache.identity.map.Shelf;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The origin's identity map, with its sources. Any thread may call it; all but the methods of {@link Identities} may block on the disk. */
public final class OriginIdentities implements Identities, AutoCloseable {
    private final Registry registry;
    private volatile @Nullable UsersFile file;
    private volatile @Nullable DirectoryFollower directory;

    /** It begins with what the sources last said. */
    public OriginIdentities(Shelf shelf) {
        registry = new Registry(shelf);
    }

    @Override
    public Edition edition() {
        return registry.edition();
    }

    @Override
    public CompletableFuture<Void> seek(Principal principal) {
        DirectoryFollower follower = directory;
        return follower == null ? CompletableFuture.allOf() : Identities.patiently(follower.seek(principal));
    }

    /** For the commands that set and remove users and groups. */
    public Registry registry() {
        return registry;
    }

    /** The users and groups that commands have set, for a mirror. */
    public Edition commanded() {
        return Edition.of(registry.of(Registry.Part.COMMANDS));
    }

    /** At a mirror: takes its origin's, and keeps its own domain. */
    public void inherit(Edition commanded) {
        registry.inherit(commanded.map());
    }

    public void useDomain(String domain) {
        registry.setDomain(domain);
    }

    /** With null, the users that a file gave before are dropped. */
    public synchronized void useFile(@Nullable Path path) {
        if (path == null) {
            file = null;
            registry.replace(Registry.Part.FILE, IdentityMap.EMPTY);
        } else {
            file = new UsersFile(path, registry);
            checkFile();
        }
    }

    /** Reads the file again, if it has changed. */
    public synchronized void checkFile() {
        Optional.ofNullable(file).ifPresent(UsersFile::check);
    }

    /** With null, the users that a directory gave before are dropped. */
    public synchronized void useDirectory(@Nullable LdapOptions options) {
        DirectoryFollower before = directory;
        if (before != null && before.options().equals(options)) {
            return;
        }
        close();
        directory = options == null ? null : new DirectoryFollower(options, registry);
        if (options == null) {
            registry.replace(Registry.Part.DIRECTORY, IdentityMap.EMPTY);
        }
    }

    /** Of the file, and of clashes between the sources. */
    public Health usersHealth() {
        return Optional.ofNullable(file)
                .map(UsersFile::health)
                .filter(health -> !health.ready())
                .orElseGet(registry::health);
    }

    /** Nothing without a directory. */
    public Optional<Health> directoryHealth() {
        return Optional.ofNullable(directory).map(DirectoryFollower::health);
    }

    @Override
    public synchronized void close() {
        Optional.ofNullable(directory).ifPresent(DirectoryFollower::close);
    }
}
