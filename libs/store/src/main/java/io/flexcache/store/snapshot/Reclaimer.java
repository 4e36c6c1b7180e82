package io.flexcache.store.snapshot;

import io.flexcache.store.data.Extents;
import io.flexcache.store.schema.Extent;
import io.flexcache.store.schema.Version;
import io.flexcache.store.table.Tables;
import io.flexcache.store.tree.Directories;
import io.flexcache.volume.Entry;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Frees deleted snapshots, oldest first. What the snapshot before one has too is handed down to it, and the rest goes.
 * Every snapshot reads the same between any two steps. Only the loop may call it.
 */
public final class Reclaimer {
    private final Tables tables;
    private final Catalog catalog;
    private final Versions versions;
    private final Directories directories;
    private final Extents extents;
    private final int rowsPerStep;

    // Where the last step stopped, which spares the next a scan over the rows that it deleted.
    private long snapshot;
    private long inode;
    private long position;

    public Reclaimer(
            Tables tables,
            Catalog catalog,
            Versions versions,
            Directories directories,
            Extents extents,
            int rowsPerStep) {
        this.tables = tables;
        this.catalog = catalog;
        this.versions = versions;
        this.directories = directories;
        this.extents = extents;
        this.rowsPerStep = rowsPerStep;
    }

    /** Takes one step, and says whether there was one to take. */
    public boolean step() {

        if (!catalog.isReclaiming()) {
            return false;
        }
        if (snapshot != catalog.oldestDeleted()) {
            snapshot = catalog.oldestDeleted();
            inode = 0;
            position = 0;
        }
        tables.atomically(() -> {
            for (int left = rowsPerStep; left > 0; ) {
                Optional<Version> next =
                        versions.next(snapshot, inode).filter(version -> version.snapshot() == snapshot);
                if (next.isEmpty()) {
                    catalog.reclaimed(snapshot);
                    return;
                }
                left -= 4 + handDown(next.get(), left);
            }
        });
        return true;
    }

    /** Gives how many extents or entries it moved. */
    private int handDown(Version version, int limit) {

        long earlier = catalog.before(snapshot);
        Version heir = versions.find(version.inode(), earlier);
        int moved = 0;
        if (earlier > 0 && heir == null) {
            // The inode did not change between the two.
            versions.put(new Version(version.inode(), earlier, version.shadow(), version.was()));
        } else if (version.was() != null) {
            moved = version.was().isDirectory() ? moveEntries(version, heir, limit) : moveExtents(version, heir, limit);
        }
        if (moved < limit) {
            versions.delete(version);
            inode = version.inode().value() + 1;
            position = 0;
        }
        return moved;
    }

    private int moveEntries(Version version, @Nullable Version heir, int limit) {
        List<Entry> entries = directories.list(version.shadowDirectory(), position, limit);
        for (Entry entry : entries) {
            directories.removeShadowed(version.shadowDirectory(), entry);
            if (heir != null) {
                versions.keep(heir, entry);
            }
            position = entry.cookie();
        }
        return entries.size();
    }

    private int moveExtents(Version version, @Nullable Version heir, int limit) {
        List<Extent> shadowed = extents.stored(version.shadow(), position, Long.MAX_VALUE, limit);
        for (Extent extent : shadowed) {
            versions.release(extent);
            if (heir != null) {
                versions.keep(heir, extent);
            }
            position = extent.end();
        }
        return shadowed.size();
    }
}
