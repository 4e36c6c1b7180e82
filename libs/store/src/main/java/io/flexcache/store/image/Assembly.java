package io.flexcache.store.image;

import io.flexcache.store.data.Ledger;
import io.flexcache.store.disk.Disk;
import io.flexcache.store.disk.Index;
import io.flexcache.store.disk.StoreFiles;
import io.flexcache.store.log.Position;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.table.Codec;
import io.flexcache.store.table.IndexWriter;
import io.flexcache.store.table.Table;
import java.io.IOException;

/**
 * Makes a store from a {@link Cut}: first the rows, then each segment. What it has committed outlasts a crash, so it can
 * go on later. Any thread may call it.
 */
public final class Assembly implements AutoCloseable {
    private static final int SEGMENTS_PER_COMMIT = 16;
    private static final int COLD_SEGMENTS_PER_COMMIT = 16_384;
    private static final int EMPTY_SEGMENT_BYTES = 4096;

    private final Disk disk;
    private final Index index;
    private final IndexWriter writer;
    private final Cut.Point point;
    private long sealedBytes;
    private StoreSchema.ColdTotals cold;
    private long uncommitted;

    public Assembly(StoreFiles files, Cut.Point point) throws IOException {
        disk = files.log();
        index = files.index();
        writer = new IndexWriter(index);
        this.point = point;
        sealedBytes = writer.committed(StoreSchema.ALL_SEALED)
                .map(StoreSchema.SealedTotals::bytes)
                .orElse(0L);
        cold = writer.committed(StoreSchema.ALL_COLD).orElse(new StoreSchema.ColdTotals(0, 0));
    }

    public synchronized boolean hasAllRows() throws IOException {
        return writer.committed(StoreSchema.ALL_SEALED).isPresent();
    }

    public synchronized void addRow(byte[] key, byte[] value) throws IOException {
        writer.copy(key, value);
    }

    public synchronized <K, V> void add(Table<K, V> table, K key, V value) {
        writer.put(table, key, value);
    }

    /** Follows the last row. */
    public synchronized void commit() throws IOException {
        disk.syncFolder();
        writer.put(StoreSchema.ALL_SEALED, new StoreSchema.SealedTotals(point.segment(), sealedBytes, 0));
        writer.put(StoreSchema.ALL_COLD, cold);
        writer.commit();
        uncommitted = 0;
    }

    /** Whether rows point into the segment, and it has not been added. */
    public synchronized boolean lacks(long segment) throws IOException {
        return writer.committed(StoreSchema.LIVE_BYTES, segment).isPresent()
                && writer.committed(StoreSchema.SEALED, segment).isEmpty();
    }

    public long availableBytes() throws IOException {
        return disk.availableBytes();
    }

    /** The caller fills, syncs and closes the file, and then adds the segment. */
    public Disk.Segment create(long segment, long bytes) throws IOException {
        discard(segment);
        return disk.create(segment, bytes);
    }

    /** Deletes what an earlier attempt has left of a segment that is lacking. */
    public void discard(long segment) throws IOException {
        disk.delete(segment);
    }

    /** With the rows that {@code alongside} adds. */
    public synchronized void addSegment(long segment, long bytes, boolean isCold, Runnable alongside)
            throws IOException {
        long live = writer.committed(StoreSchema.LIVE_BYTES, segment).orElseThrow();
        StoreSchema.SealedSegment row =
                Ledger.ranked(new StoreSchema.SealedSegment(bytes, 0, 0, bytes, 0), isCold, live);
        writer.put(StoreSchema.SEALED, segment, row);
        writer.put(StoreSchema.RANKS, new StoreSchema.Ranked(row.rank(), segment), Codec.Empty.VALUE);
        alongside.run();
        if (isCold) {
            cold = new StoreSchema.ColdTotals(cold.segments() + 1, cold.liveBytes() + live);
        } else {
            sealedBytes += bytes;
        }
        uncommitted += isCold ? 1 : COLD_SEGMENTS_PER_COMMIT / SEGMENTS_PER_COMMIT;
        if (uncommitted >= COLD_SEGMENTS_PER_COMMIT) {
            commit();
        }
    }

    /** Begins the log where the cut ended. */
    public synchronized void finish(boolean isClone) throws IOException {
        try (Disk.Segment next = create(point.segment(), EMPTY_SEGMENT_BYTES)) {
            next.sync();
        }
        writer.put(StoreSchema.CHECKPOINT, new Position(point.segment(), 0, point.sequence() + 1));
        writer.put(StoreSchema.ARRIVAL, new StoreSchema.Arrival(point.time(), isClone));
        commit();
    }

    @Override
    public void close() {
        index.close();
    }
}
