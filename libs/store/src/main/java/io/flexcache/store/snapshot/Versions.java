package io.flexcache.store.snapshot;

import static java.util.Objects.requireNonNull;

import io.flexcache.store.data.Extents;
import io.flexcache.store.schema.Extent;
import io.flexcache.store.schema.Snapshot;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.schema.StoreSchema.ChangedSince;
import io.flexcache.store.schema.StoreSchema.InodeAt;
import io.flexcache.store.schema.Version;
import io.flexcache.store.table.Row;
import io.flexcache.store.table.Tables;
import io.flexcache.store.tree.Directories;
import io.flexcache.store.tree.FileTree;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.InodeId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What changes have replaced. The first change to an inode after the newest snapshot makes a version: the old
 * attributes, and a shadow. The shadow is a stream or directory with a negative number, which takes the extents or
 * entries that this snapshot has and the tree then loses. Only the loop may call it.
 */
public final class Versions {

    private final Tables tables;
    private final Catalog catalog;
    private final FileTree tree;
    private final Extents extents;
    private final Directories directories;

    public Versions(Tables tables, Catalog catalog, FileTree tree, Extents extents, Directories directories) {
        this.tables = tables;
        this.catalog = catalog;
        this.tree = tree;
        this.extents = extents;
        this.directories = directories;
        tree.beforeChange(inode -> {
            if (catalog.newest() > 0) {
                newest(inode);
            }
        });
        extents.onCut(extent -> {
            if (extent.stamp() < catalog.newest()) {
                keepCut(extent);
            }
        });
        extents.findPastWith(this::stored);
        directories.onRemove((directory, entry) -> {
            if (catalog.newest() > 0) {
                keep(newest(directory), entry);
            }
        });
    }

    /** Snapshots may have been taken since a file was deleted that is still being cleared, and they lack it. */
    private void keepCut(Extent extent) {
        var inode = new InodeId(extent.stream());
        long snapshot = catalog.newest();
        if (find(inode, snapshot) == null && tree.find(inode).isEmpty()) {
            List<Version> versions = from(inode, 0);
            snapshot =
                    versions.isEmpty() ? 0 : catalog.before(versions.getLast().snapshot() + 1);
        }
        if (extent.stamp() < snapshot) {
            keep(version(inode, snapshot), extent);
        }
    }

    private Version newest(InodeId inode) {
        return version(inode, catalog.newest());
    }

    /** For the newest snapshot that has the inode. */
    private Version version(InodeId inode, long snapshot) {
        Version version = find(inode, snapshot);
        if (version == null) {
            // A later version is that of a deleted snapshot, which has yet to be handed down.
            List<Version> later = from(inode, snapshot);
            Attributes was = later.isEmpty()
                    ? tree.find(inode).orElse(null)
                    : later.getFirst().was();
            long shadow = tables.number(StoreSchema.LAST_SHADOW) + 1;
            tables.put(StoreSchema.LAST_SHADOW, shadow);
            version = new Version(inode, snapshot, -shadow, was);
            put(version);
        }
        return version;
    }

    @Nullable
    Version find(InodeId inode, long snapshot) {
        return tables.get(StoreSchema.VERSIONS, new InodeAt(inode, snapshot));
    }

    /** Those of this snapshot and of later ones, oldest first. */
    public List<Version> from(InodeId inode, long snapshot) {
        return tables.rows(StoreSchema.VERSIONS.under(inode.value()).from(new InodeAt(inode, snapshot))).stream()
                .map(Row::value)
                .toList();
    }

    /** A snapshot's extents of a file cover it without a gap, and lie in the file itself and in its later shadows. */
    private List<Extent> stored(InodeId file, long start, long end, int limit) {
        List<Long> streams = new ArrayList<>(List.of(file.value()));
        from(new InodeId(file.value()), file.snapshot()).forEach(version -> streams.add(version.shadow()));
        List<Extent> found = new ArrayList<>();
        for (long at = start; at < end && found.size() < limit; ) {
            Map<Long, Extent> byStart = new HashMap<>();
            for (long stream : streams) {
                for (Extent extent : extents.stored(stream, at, end, Math.ceilDiv(limit, streams.size()))) {
                    if (extent.stamp() < file.snapshot()) {
                        byStart.put(Math.max(at, extent.start()), extent);
                    }
                }
            }
            if (!byStart.containsKey(at)) {
                break;
            }
            for (Extent next = byStart.get(at); next != null && found.size() < limit; next = byStart.get(at)) {
                found.add(next);
                at = next.end();
            }
        }
        return found;
    }

    /** The next inode, in number order, that has any version. */
    public Optional<InodeId> inodeAfter(InodeId last) {
        return tables.firstKey(StoreSchema.VERSIONS.all().from(new InodeAt(new InodeId(last.value() + 1), 0)))
                .map(InodeAt::inode);
    }

    /** The first version, by snapshot and then by inode, that is not before this place. */
    public Optional<Version> next(long snapshot, long inode) {
        return tables.firstKey(StoreSchema.SNAPSHOT_VERSIONS.all().from(new ChangedSince(snapshot, new InodeId(inode))))
                .map(found -> requireNonNull(find(found.inode(), found.snapshot())));
    }

    /** The next inode, in number order, that has changed between two snapshots. */
    public Optional<InodeId> changedAfter(InodeId last, long older, long newer) {
        Optional<InodeId> least = Optional.empty();
        for (long snapshot = older; snapshot < newer; ) {
            var from = new ChangedSince(snapshot, new InodeId(last.value() + 1));
            ChangedSince next = tables.firstKey(
                            StoreSchema.SNAPSHOT_VERSIONS.all().from(from))
                    .orElse(null);
            if (next == null) {
                break;
            }
            if (next.snapshot() == snapshot
                    && least.map(found -> next.inode().compareTo(found) < 0).orElse(true)) {
                least = Optional.of(next.inode());
            }
            snapshot = Math.max(snapshot + 1, next.snapshot());
        }
        return least;
    }

    /** The stream with what a file has lost since a snapshot, which earlier snapshots may have too. */
    public record Shadow(InodeId inode, Snapshot snapshot, long stream) {}

    /** The snapshot's first shadow past an inode's. */
    public Optional<Shadow> shadowAfter(Snapshot snapshot, InodeId last) {
        return next(snapshot.id(), last.value() + 1)
                .filter(version -> version.snapshot() == snapshot.id())
                .map(version -> new Shadow(version.inode(), snapshot, version.shadow()));
    }

    void put(Version version) {
        tables.put(StoreSchema.VERSIONS, new InodeAt(version.inode(), version.snapshot()), version);
        tables.add(StoreSchema.SNAPSHOT_VERSIONS, new ChangedSince(version.snapshot(), version.inode()));
    }

    void delete(Version version) {
        tables.delete(StoreSchema.VERSIONS, new InodeAt(version.inode(), version.snapshot()));
        tables.delete(StoreSchema.SNAPSHOT_VERSIONS, new ChangedSince(version.snapshot(), version.inode()));
    }

    /** Adds the extent to the shadow, if the version has it. */
    void keep(Version version, Extent extent) {
        if (version.has(extent)) {
            extents.add(new Extent(version.shadow(), extent.start(), extent.end(), extent.content(), extent.stamp()));
            count(extent, 1);
        }
    }

    void keep(Version version, Entry entry) {
        if (version.has(entry)) {
            directories.addShadowed(version.shadowDirectory(), entry);
        }
    }

    /** Takes a whole extent out of its shadow. */
    public void release(Extent extent) {
        extents.remove(extent);
        count(extent, -1);
    }

    private void count(Extent extent, int sign) {
        if (!(extent.content() instanceof Extent.Hole)) {
            tables.put(StoreSchema.SHADOW_BYTES, keptBytes() + sign * extent.length());
        }
    }

    /** The data that snapshots hold and their files have lost, by its plain length, which compaction cannot change. */
    public long keptBytes() {
        return tables.number(StoreSchema.SHADOW_BYTES);
    }
}
