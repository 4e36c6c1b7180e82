package io.flexcache.origin.damage;

import io.flexcache.store.Store;
import io.flexcache.store.schema.Extent;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.ReadResult;
import io.flexcache.volume.VolumeException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.logging.Logger;

/** What the origin does about data that it cannot read. Only the loop may call it. */
public final class Damaged {
    private static final Logger LOG = Logger.getLogger(Damaged.class.getName());

    private Damaged() {}

    public static void report(Store store, Extent extent) {
        if (extent.stream() == Extent.POOL) {
            LOG.severe(
                    "Data that copies share is damaged. With the origin stopped, \"flexcache check\" names the files.");
            return;
        }
        LOG.severe(() -> extent.stream() < 0
                ? "Data that only snapshots hold is damaged. With the origin stopped, \"flexcache check\" names it."
                : "Bytes %d to %d of %s are damaged. Write them again, or restore the file from a backup."
                        .formatted(extent.start(), extent.end(), store.tree().describe(new InodeId(extent.stream()))));
    }

    /** Reads a client's range, which the extents must cover. It fails with {@code IO} if they do not, or if any is damaged. */
    public static CompletableFuture<ReadResult> readOrFail(
            Store store, List<Extent> extents, long offset, ByteBuffer into, ReadResult result) {
        return store.reader().read(extents, offset, into).thenApply(damage -> {
            damage.forEach(found -> report(store, found.extent()));
            if (!damage.isEmpty() || extents.stream().mapToLong(Extent::length).sum() != result.count()) {
                throw new VolumeException(Failure.IO);
            }
            return result;
        });
    }
}
