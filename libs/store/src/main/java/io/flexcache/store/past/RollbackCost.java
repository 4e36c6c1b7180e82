package io.flexcache.store.past;

import io.flexcache.store.Store;
import io.flexcache.store.data.ExtentTable;
import io.flexcache.store.data.UnfinishedCopies;
import io.flexcache.store.schema.Extent;
import io.flexcache.store.schema.Snapshot;
import io.flexcache.store.schema.Version;
import java.util.List;

/** Adds up the room that a {@link Rollback} takes: the data that its snapshot has and the newest lacks. Only the loop may call it. */
public final class RollbackCost {
    private final Store store;
    private final long target;
    private long snapshot;
    private long inode;
    private long offset;
    private long bytes;

    public RollbackCost(Store store, Snapshot target) {
        this.store = store;
        this.target = target.id();
        snapshot = target.id();
    }

    /** Takes one step, and says whether there was one to take. */
    public boolean step() {
        Version version = store.versions().next(snapshot, inode).orElse(null);
        if (version == null || version.snapshot() >= store.catalog().newest()) {
            return false;
        }
        int limit = store.geometry().rowsPerStep();
        List<Extent> extents = store.extents().stored(version.shadow(), offset, Long.MAX_VALUE, limit);
        bytes += extents.stream()
                .filter(extent -> extent.stamp() < target)
                .mapToLong(extent -> extent.content() instanceof Extent.Shared
                        ? UnfinishedCopies.roomFor(1)
                        : ExtentTable.footprint(extent))
                .sum();
        boolean more = extents.size() == limit;
        snapshot = version.snapshot();
        inode = version.inode().value() + (more ? 0 : 1);
        offset = more ? extents.getLast().end() : 0;
        return true;
    }

    public long bytes() {
        return bytes;
    }
}
