package io.flexcache.store;

import io.flexcache.store.data.BlockReader;
import io.flexcache.store.data.Census;
import io.flexcache.store.data.Copier;
import io.flexcache.store.data.Duplicates;
import io.flexcache.store.data.ExtentTable;
import io.flexcache.store.data.Extents;
import io.flexcache.store.data.Ledger;
import io.flexcache.store.data.Mover;
import io.flexcache.store.data.Reservations;
import io.flexcache.store.data.UnfinishedCopies;
import io.flexcache.store.disk.Disk;
import io.flexcache.store.disk.Index;
import io.flexcache.store.disk.StoreFiles;
import io.flexcache.store.log.Echo;
import io.flexcache.store.log.Opening;
import io.flexcache.store.log.Segments;
import io.flexcache.store.schema.Extent;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.snapshot.Catalog;
import io.flexcache.store.snapshot.Reclaimer;
import io.flexcache.store.snapshot.Versions;
import io.flexcache.store.table.Tables;
import io.flexcache.store.tree.Directories;
import io.flexcache.store.tree.FileTree;
import io.flexcache.store.tree.Occupancy;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Collection;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A node's tree and its own tables, in one log. Opening it recovers it. Only the loop may call it, but to close it. */
public final class Store implements AutoCloseable {
    private static final Duration TIERING_PAUSE = Duration.ofMillis(50);

    private final Loop loop;
    private final Disk disk;
    private final Index index;
    private final Segments segments;
    private final Echo echo;
    private final Tables tables;
    private final Ledger ledger;
    private final ExtentTable extentTable;
    private final UnfinishedCopies unfinishedCopies;
    private final Duplicates duplicates;
    private final Extents extents;
    private final Mover mover;
    private final Copier copier;
    private final Directories directories;
    private final Reservations reservations;
    private final Census census;
    private final Occupancy occupancy;
    private final Rewrites rewrites;
    private final FileTree tree;
    private final Visibility visibility;
    private final Catalog catalog;
    private final Versions versions;
    private final BlockReader reader;

    private final Room room;
    private final Compaction compaction;
    private final Upkeep upkeep;
    private Geometry geometry;

    /** The secret, of at least eight bytes, keys the hash of names and salts the records' checksums. */
    public Store(Loop loop, StoreFiles files, Geometry geometry, Bytes secret, Opening opening) throws IOException {
        this.loop = loop;
        disk = files.log();
        index = files.index();
        this.geometry = geometry;
        long salt = ByteBuffer.wrap(secret.toArray()).getLong();
        segments = new Segments(disk, geometry.segmentBytes());
        echo = new Echo(files.echo(), salt);
        try {
            tables = new Tables(loop, segments, echo, index, StoreSchema.CHECKPOINT, salt, opening);
        } catch (IOException e) {
            segments.close();
            throw e;
        }
        ledger = new Ledger(tables, segments);
        extentTable = new ExtentTable(tables, ledger);
        unfinishedCopies = new UnfinishedCopies(tables);
        duplicates = new Duplicates(tables, ledger, extentTable, secret);
        extents = new Extents(tables, segments, extentTable, unfinishedCopies, duplicates, geometry.rowsPerStep());
        copier = new Copier(tables, extentTable, extents, unfinishedCopies, geometry.rowsPerStep());
        directories = new Directories(tables, secret, geometry.rowsPerStep());
        reservations = new Reservations(tables, extents);
        census = new Census(extents, reservations, geometry.rowsPerStep());
        occupancy = new Occupancy(census, reservations);
        tree = new FileTree(tables, directories, extents, reservations, census, unfinishedCopies);
        visibility = new Visibility(tables.log(), tree);
        catalog = new Catalog(tables);
        versions = new Versions(tables, catalog, tree, extents, directories);
        reader = new BlockReader(
                loop, segments, ledger, extentTable, segment -> loop.execute(() -> duplicates.suspect(segment)));
        mover = new Mover(tables, extentTable, extents, reader);
        room = new Room(segments, tables.checkpoints(), echo, ledger, reservations, unfinishedCopies);
        rewrites = new Rewrites(extents, extentTable, census, catalog, mover, room);
        compaction = new Compaction(loop, tables, segments, ledger, extentTable, mover, room);
        upkeep = new Upkeep(
                loop,
                this,
                compaction,
                new Reclaimer(tables, catalog, versions, directories, extents, geometry.rowsPerStep()));
        if (opening != Opening.TO_READ) {
            measureDisk();
            upkeep.start();
        }
    }

    /** Completes once every change so far is durable. */
    public CompletableFuture<Void> sync() {
        return tables.log().syncTo(tables.log().appended());
    }

    /** Whether these inodes can take a change now; if not, ask again after {@link #progress}. */
    public boolean isReadyFor(Collection<InodeId> inodes) {
        return problem() != null || (!upkeep.isBehind() && inodes.stream().noneMatch(tree::awaits));
    }

    /** Throws {@link NotYet} until these inodes can take a change, and refuses once the disk has failed. */
    public void requireReadyFor(Collection<InodeId> inodes) {
        requireWorking();
        if (!isReadyFor(inodes)) {
            throw new NotYet(progress());
        }
    }

    /** Throws {@link NotYet} while a tiered volume's disk cannot take so much more. */
    public void requireDiskFor(long bytes) {
        if (room.awaitsTiering(bytes)) {
            throw new NotYet(loop.pause(TIERING_PAUSE));
        }
    }

    /** Refuses while the disk has failed. */
    public void requireWorking() {
        String problem = problem();
        if (problem != null) {
            throw new VolumeException(Failure.IO, problem);
        }
    }

    /** Completes when background work has got further. */
    public CompletableFuture<Void> progress() {
        return upkeep.progress();
    }

    /** The listener hears of each whole extent that compaction cannot read, and may drop it. */
    public void onDamage(Consumer<Extent> listener) {
        compaction.onDamage(listener);
    }

    /** How often damage was met since the start, in data or in the index. */
    public long damageFound() {
        return reader.damagedBlocks() + index.damageFound();
    }

    /** Completes at once, or when a disk that has failed works again. */
    public CompletableFuture<Void> healthy() {
        return problem() == null ? Futures.done() : tables.log().nextRecovery();
    }

    /** The listener hears each time that a disk which had failed works again. */
    public void onRecovery(Runnable listener) {
        Futures.always(tables.log().nextRecovery(), () -> {
            onRecovery(listener);
            listener.run();
        });
    }

    /** Why nothing can be made durable at present, or null. */
    public @Nullable String problem() {
        return tables.log().problem();
    }

    /** Takes on a larger size, as far as the disk has room for it now or later. */
    public void grow(Geometry larger) {
        if (larger.limitBytes() > geometry.limitBytes()) {
            geometry = larger;
            measureDisk();
        }
    }

    void measureDisk() {
        try {
            room.measure(geometry, disk.availableBytes());
        } catch (IOException e) {
            tables.log().fail("Cannot ask the disk for its free space", e);
        }
    }

    public Geometry geometry() {
        return geometry;
    }

    public Segments segments() {
        return segments;
    }

    public Tables tables() {
        return tables;
    }

    Index index() {
        return index;
    }

    public Ledger ledger() {
        return ledger;
    }

    public ExtentTable extentTable() {
        return extentTable;
    }

    public Extents extents() {
        return extents;
    }

    public UnfinishedCopies unfinishedCopies() {
        return unfinishedCopies;
    }

    public Duplicates duplicates() {
        return duplicates;
    }

    public Mover mover() {
        return mover;
    }

    public Copier copier() {
        return copier;
    }

    public Directories directories() {
        return directories;
    }

    public Reservations reservations() {
        return reservations;
    }

    public Census census() {
        return census;
    }

    public Occupancy occupancy() {
        return occupancy;
    }

    public Rewrites rewrites() {
        return rewrites;
    }

    public FileTree tree() {
        return tree;
    }

    public Visibility visibility() {
        return visibility;
    }

    public Catalog catalog() {
        return catalog;
    }

    public Versions versions() {
        return versions;
    }

    public BlockReader reader() {
        return reader;
    }

    public Room room() {
        return room;
    }

    /** Call it once the loop has stopped. What was not synced may be lost, as in a crash. */
    @Override
    public void close() throws IOException {
        index.close();
        segments.close();
        echo.close();
    }
}
