package io.flexcache.identity;

import io.flexcache.identity.health.Health;
import io.flexcache.identity.health.HealthLog;
import io.flexcache.identity.health.WatchedFiles;
import io.flexcache.identity.map.IdentityMap;
import io.flexcache.volume.UserError;
import java.nio.file.Path;
import java.util.List;

/** Gives the registry what a file lists. A file that is wrong changes nothing. Any thread may call it. */
final class UsersFile {
    private final Path path;
    private final Registry registry;
    private final WatchedFiles file;
    private final HealthLog health = new HealthLog(Health.bad("NotRead", "The users file has not been read yet."));

    UsersFile(Path path, Registry registry) {
        this.path = path;
        this.registry = registry;
        file = new WatchedFiles(List.of(path));
    }

    void check() {
        try {
            file.ifChanged(contents -> use(UsersYaml.parse(contents.getFirst())));
        } catch (UserError e) {
            health.set(Health.bad(
                    "BadUsersFile",
                    "Cannot use the users file %s: %s. The users that it gave before stay in effect."
                            .formatted(path, e.getMessage())));
        }
    }

    private void use(IdentityMap map) {
        try {
            registry.replace(Registry.Part.FILE, map);
        } catch (UserError diskFailed) {
            file.forget();
            throw diskFailed;
        }
        health.set(Health.good(
                "UsersRead",
                "Read the users file %s. Users: %d. Groups: %d.".formatted(path, map.userCount(), map.groupCount())));
    }

    Health health() {
        return health.get();
    }
}
