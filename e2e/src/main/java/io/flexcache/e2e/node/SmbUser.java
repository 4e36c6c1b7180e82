package io.flexcache.e2e.node;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** The user whom tests and benchmarks log on as. */
public final class SmbUser {
    public static final String NAME = "tester";
    public static final String PASSWORD = "secret";
    public static final int UID = 2000;

    private SmbUser() {}

    /** Makes the user at the origin, and waits until the caches know of it. */
    public static void add(NodeProcess origin, NodeProcess... caches) {
        try {
            Path password = Files.writeString(origin.data().resolveSibling("password"), PASSWORD);
            Run.flexcache(
                            "user",
                            "set",
                            "--data",
                            origin.data(),
                            NAME,
                            "--uid",
                            UID,
                            "--gid",
                            UID,
                            "--password-file",
                            password)
                    .output();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        int users = origin.admin().identity().status().users();
        for (NodeProcess cache : caches) {
            Waiting.until(
                    Duration.ofMinutes(1),
                    () -> cache.admin().identity().status().users() == users,
                    () -> "the cache did not learn of the user:\n" + cache.log());
        }
    }
}
