package io.flexcache.store.data;

import io.flexcache.store.schema.Extent;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.InodeId;
import java.util.List;

/**
 * The ranges of files that were allocated, and the room that is kept for the holes within them. The ranges are a stream of
 * their own, so snapshots and readers see plain holes. Only the loop may call it.
 */
public final class Reservations {
    private static final long RANGES = 1L << 62;

    /** No snapshot has an extent with this stamp. */
    private static final long STAMP = Long.MAX_VALUE;

    private final Tables tables;
    private final Extents extents;
    private long allBytes;

    public Reservations(Tables tables, Extents extents) {
        this.tables = tables;
        this.extents = extents;
        allBytes = tables.number(StoreSchema.ALL_RESERVED_BYTES);
    }

    /** The stream that holds a file's ranges. */
    public static long stream(InodeId file) {
        return file.value() | RANGES;
    }

    public long allBytes() {
        return allBytes;
    }

    public long bytes(InodeId file) {
        return allBytes == 0 ? 0 : tables.number(StoreSchema.RESERVED_BYTES, file);
    }

    /** The allocated parts of a range; at most about {@code limit}. */
    public List<Extent> within(InodeId file, long start, long end, int limit) {
        return extents.list(stream(file), start, end, limit);
    }

    /** Allocates a range that has this many bytes of holes for which no room is kept yet. Call it within a record. */
    public void add(InodeId file, long start, long end, long holeBytes) {
        if (holeBytes > 0) {
            extents.punch(stream(file), start, end, STAMP);
            set(file, bytes(file) + holeBytes);
        }
    }

    /** So many of its bytes were written. */
    public void spend(InodeId file, long bytes) {
        if (bytes > 0) {
            set(file, Math.max(0, bytes(file) - bytes));
        }
    }

    /** Ends a range's allocation, of which so many bytes were still unwritten. */
    public void remove(InodeId file, long start, long end, long holeBytes) {
        if (bytes(file) > 0) {
            extents.drop(stream(file), start, end);
            spend(file, holeBytes);
        }
    }

    public void release(InodeId file) {
        spend(file, bytes(file));
    }

    /** Once no hole is left the ranges mean nothing, since only {@link #remove} goes with a new hole. */
    private void set(InodeId file, long bytes) {
        long change = bytes - bytes(file);
        if (bytes == 0) {
            tables.delete(StoreSchema.RESERVED_BYTES, file);
            extents.delete(stream(file));
        } else {
            tables.put(StoreSchema.RESERVED_BYTES, file, bytes);
        }
        allBytes += change;
        tables.onUndo(() -> allBytes -= change);
        tables.put(StoreSchema.ALL_RESERVED_BYTES, allBytes);
    }
}
