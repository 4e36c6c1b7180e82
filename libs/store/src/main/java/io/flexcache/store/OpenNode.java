package io.flexcache.store;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.volume.loop.ThreadLoop;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.security.SecureRandom;

/** A data folder with its store and its loop, opened and closed as one. */
public record OpenNode(DataFolder folder, ThreadLoop loop, Store store) implements AutoCloseable {
    public static OpenNode open(Path data, DataFolder.Role role, long sizeBytes) {
        return open(data, role, Geometry.of(sizeBytes));
    }

    private static OpenNode open(Path data, DataFolder.Role role, Geometry geometry) {
        DataFolder folder = DataFolder.open(data, role);
        var loop = new ThreadLoop(role.toString());
        try {
            return new OpenNode(folder, loop, loop.await(() -> completedFuture(folder.openStore(loop, geometry))));
        } catch (RuntimeException e) {
            loop.close();
            folder.close();
            throw e;
        }
    }

    /** Opens a folder that exists, whichever role it has. */
    public static OpenNode inspect(Path data) {
        DataFolder.Role role = DataFolder.roleOf(data);
        // With the least segments and no limit, it takes next to no room and starts no compaction for want of it.
        return open(
                data,
                role,
                new Geometry(
                        Long.MAX_VALUE / 2,
                        Geometry.of(Geometry.MIN_LIMIT_BYTES).segmentBytes(),
                        8 << 20,
                        1024));
    }

    /** A random name for this run of the node, which is also its write verifier. */
    public static long newRun() {
        return new SecureRandom().nextLong() | 1;
    }

    /** Saves what was not stable yet, and spares the next start its replay. Durability never depends on it. */
    @Override
    public void close() {
        loop.submit(store.tables()::checkpoint).exceptionally(failed -> null).join();
        loop.close();
        try (folder) {
            store.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
