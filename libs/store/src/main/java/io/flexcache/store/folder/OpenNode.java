package io.flexcache.store.folder;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.store.Geometry;
import io.flexcache.store.Scrub;
import io.flexcache.store.Store;
import io.flexcache.store.crypto.KeyFiles;
import io.flexcache.store.log.Opening;
import io.flexcache.volume.UserError;
import io.flexcache.volume.loop.ThreadLoop;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;

/** A data folder with its store and its loop, opened and closed as one. */
public record OpenNode(DataFolder folder, ThreadLoop loop, Store store) implements AutoCloseable {
    private static final int EX_IOERR = 74;

    /** With the least segments and no limit, it takes next to no room and starts no compaction for want of it. */
    private static final Geometry UNLIMITED = new Geometry(
            Long.MAX_VALUE / 2, Geometry.of(Geometry.MIN_LIMIT_BYTES).segmentBytes(), 8 << 20, 1024);

    public static OpenNode open(Path data, DataFolder.Role role, long sizeBytes) {
        return open(data, role, sizeBytes, KeyFiles.NONE);
    }

    public static OpenNode open(Path data, DataFolder.Role role, long sizeBytes, KeyFiles keys) {
        return open(() -> DataFolder.open(data, role, keys), role, sizeBytes);
    }

    /** The folder is asked for only if the size can be used. */
    public static OpenNode open(Supplier<DataFolder> folder, DataFolder.Role role, long sizeBytes) {
        Geometry geometry = Geometry.of(sizeBytes);
        return open(folder.get(), role, geometry, Opening.TO_SERVE);
    }

    private static OpenNode open(DataFolder folder, DataFolder.Role role, Geometry geometry, Opening opening) {
        Optional<Replication> replication = folder.replication();
        var loop = replication
                .map(way -> ThreadLoop.behind(role.toString(), way::awaitLease))
                .orElseGet(() -> new ThreadLoop(role.toString()));
        try {
            Store store = loop.await(() -> completedFuture(folder.openStore(loop, geometry, opening)));
            loop.every(Duration.ofSeconds(1), () -> {
                String problem = store.problem();
                if (problem != null) {
                    replication.ifPresent(way -> way.failed(problem));
                }
                // What the disk holds can be trusted, and what is in memory cannot.
                if (store.tables().log().needsRestart()) {
                    Runtime.getRuntime().halt(EX_IOERR);
                }
            });
            replication.ifPresent(way -> way.opened(segment -> loop.submit(() -> Scrub.isWhole(loop, store, segment))));
            return new OpenNode(folder, loop, store);
        } catch (RuntimeException e) {
            loop.close();
            folder.close();
            throw e;
        }
    }

    /** Opens a folder that exists, whichever role it has, and changes nothing in it. */
    public static OpenNode inspect(Path data) {
        return inspect(data, KeyFiles.NONE);
    }

    public static OpenNode inspect(Path data, KeyFiles keys) {
        return open(DataFolder.inspect(data, keys), DataFolder.roleOf(data), UNLIMITED, Opening.TO_READ);
    }

    /** Has a folder whose log has lost a durable record go on from the state before it. Gives what was lost, if anything. */
    public static Optional<String> acceptLoss(Path data, KeyFiles keys) {
        try (OpenNode looked = inspect(data, keys)) {
            if (looked.store.tables().log().loss() == null) {
                return Optional.empty();
            }
        }
        if (Files.exists(data.resolve(DataFolder.REPLICA))) {
            throw new UserError("%s is a replica, and must stay like the others. Empty it, and it is rebuilt from them."
                    .formatted(data));
        }
        DataFolder.Role role = DataFolder.roleOf(data);
        try (OpenNode node = open(DataFolder.open(data, role, keys), role, UNLIMITED, Opening.TO_ACCEPT_LOSS)) {
            return Optional.ofNullable(node.store.tables().log().loss());
        }
    }

    /** Sets whether data is compressed from now on. What is stored reads either way. */
    public void compress(boolean on) {
        loop.execute(() -> store.extents().compress(on));
    }

    /** Sets whether new blocks are looked for among those that are stored. A cache does so for clean data alone, whose stamp is zero. */
    public void deduplicate(boolean on) {
        boolean all = folder.role() == DataFolder.Role.ORIGIN;
        loop.execute(() -> store.duplicates().seek(stamp -> on && (all || stamp == 0)));
    }

    /** A size that is no larger changes nothing. */
    public void grow(long sizeBytes) {
        Geometry larger = Geometry.of(sizeBytes);
        loop.execute(() -> store.grow(larger));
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
