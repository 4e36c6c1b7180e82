package io.flexcache.store.snapshot;

import static java.util.Objects.requireNonNull;

import io.flexcache.store.data.Extent;
import io.flexcache.store.data.Extents;
import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import io.flexcache.store.table.Keys;
import io.flexcache.store.table.Tables;
import io.flexcache.store.tree.Directories;
import io.flexcache.store.tree.FileTree;
import io.flexcache.store.tree.InodeCodec;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.InodeId;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What changes have replaced. The first change to an inode after the newest snapshot makes a version: the old
 * attributes, and a shadow. The shadow is a stream or directory with a negative number, which takes the extents or
 * entries that this snapshot has and the tree then loses. Only the loop may call it.
 */
public final class Versions {
    private static final char BY_INODE = 'V';
    private static final char BY_SNAPSHOT = 'Z';
    private static final byte[] LAST_SHADOW = Keys.of('Y');
    private static final byte[] KEPT_BYTES = Keys.of('E');

    /** An inode as this snapshot has it, and as those before it do, back to its previous version. {@code was} is null if it did not exist. */
    record Version(
            InodeId inode,
            long snapshot,
            long shadow,
            @Nullable Attributes was) {
        InodeId shadowDirectory() {
            return new InodeId(shadow);
        }

        boolean has(Extent extent) {
            return extent.stamp() < snapshot;
        }

        /** Cookies rise in the order of creation. */
        boolean has(Entry entry) {
            return was != null && entry.cookie() <= was.lastCookie();
        }
    }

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
            snapshot = versions.isEmpty() ? 0 : catalog.before(versions.getLast().snapshot + 1);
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
            long shadow = tables.number(LAST_SHADOW) + 1;
            tables.put(LAST_SHADOW, Encoder.numbers(shadow));
            version = new Version(inode, snapshot, -shadow, was);
            put(version);
        }
        return version;
    }

    @Nullable
    Version find(InodeId inode, long snapshot) {
        byte[] stored = tables.get(Keys.of(BY_INODE, inode.value(), snapshot));
        return stored == null ? null : decode(inode, snapshot, stored);
    }

    /** Those of this snapshot and of later ones, oldest first. */
    List<Version> from(InodeId inode, long snapshot) {
        return tables
                .rows(Keys.of(BY_INODE, inode.value()), Keys.of(BY_INODE, inode.value(), snapshot), Integer.MAX_VALUE)
                .stream()
                .map(row -> decode(inode, row.part(1), row.value()))
                .toList();
    }

    /** The next inode, in number order, that has any version. */
    Optional<InodeId> inodeAfter(InodeId last) {
        return tables.rows(Keys.of(BY_INODE), Keys.of(BY_INODE, last.value() + 1), 1).stream()
                .findFirst()
                .map(row -> new InodeId(row.part(0)));
    }

    /** The first version, by snapshot and then by inode, that is not before this place. */
    Optional<Version> next(long snapshot, long inode) {
        return tables.rows(Keys.of(BY_SNAPSHOT), Keys.of(BY_SNAPSHOT, snapshot, inode), 1).stream()
                .findFirst()
                .map(row -> requireNonNull(find(new InodeId(row.part(1)), row.part(0))));
    }

    /** The stream with what a file has lost since a snapshot, which earlier snapshots may have too. */
    public record Shadow(InodeId inode, Snapshot snapshot, long stream) {}

    /** The snapshot's first shadow past an inode's. */
    public Optional<Shadow> shadowAfter(Snapshot snapshot, InodeId last) {
        return next(snapshot.id(), last.value() + 1)
                .filter(version -> version.snapshot == snapshot.id())
                .map(version -> new Shadow(version.inode, snapshot, version.shadow));
    }

    void put(Version version) {
        Encoder value = new Encoder().number(-version.shadow);
        if (version.was != null) {
            value.array(InodeCodec.encode(version.was));
        }
        tables.put(Keys.of(BY_INODE, version.inode.value(), version.snapshot), value.toArray());
        tables.put(Keys.of(BY_SNAPSHOT, version.snapshot, version.inode.value()), new byte[0]);
    }

    void delete(Version version) {
        tables.delete(Keys.of(BY_INODE, version.inode.value(), version.snapshot));
        tables.delete(Keys.of(BY_SNAPSHOT, version.snapshot, version.inode.value()));
    }

    private static Version decode(InodeId inode, long snapshot, byte[] stored) {
        var value = new Decoder(stored);
        return new Version(
                inode, snapshot, -value.number(), value.hasMore() ? InodeCodec.decode(inode, value.array()) : null);
    }

    /** Adds the extent to the shadow, if the version has it. */
    void keep(Version version, Extent extent) {
        if (version.has(extent)) {
            extents.add(new Extent(version.shadow, extent.start(), extent.end(), extent.content(), extent.stamp()));
            count(extent, 1);
        }
    }

    void keep(Version version, Entry entry) {
        if (version.has(entry)) {
            directories.addShadowed(version.shadowDirectory(), entry);
        }
    }

    /** Takes a whole extent out of its shadow. */
    void release(Extent extent) {
        extents.remove(extent);
        count(extent, -1);
    }

    private void count(Extent extent, int sign) {
        if (!(extent.content() instanceof Extent.Hole)) {
            tables.put(KEPT_BYTES, Encoder.numbers(keptBytes() + sign * extent.length()));
        }
    }

    /** The data that only snapshots hold, by its plain length, which compaction cannot change. */
    public long keptBytes() {
        return tables.number(KEPT_BYTES);
    }
}
