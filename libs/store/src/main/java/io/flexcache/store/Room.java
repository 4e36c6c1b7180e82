package io.flexcache.store;

import io.flexcache.store.data.ExtentTable;
import io.flexcache.store.log.Segments;
import io.flexcache.store.table.Tables;

/**
 * A store's space. What is live stays under the capacity, which leaves enough of the limit that compaction can always
 * win a segment back. Only the loop may call it.
 */
public final class Room {
    private static final int RESERVED_SEGMENTS = 6;
    /** Changes wait when fewer are free; the rest is for compaction and for records that cannot wait. */
    private static final int WORKING_SEGMENTS = 3;

    private final Segments segments;
    private final Tables tables;
    private final ExtentTable extents;

    /** Zero until the first measure, which therefore may choose any segments. */
    private long limitBytes;

    Room(Segments segments, Tables tables, ExtentTable extents) {
        this.segments = segments;
        this.tables = tables;
        this.extents = extents;
    }

    /**
     * The limit is the smaller of the node's size and what its disk really has. Larger segments need a larger reserve,
     * so they come only with growth that pays for it: capacity that credit was granted from is never taken back.
     */
    void measure(Geometry geometry, long availableBytes) {
        long unreserved = limitBytes - RESERVED_SEGMENTS * segments.segmentBytes();
        limitBytes = Math.min(geometry.limitBytes(), segments.totalBytes() + tables.indexBytes() + availableBytes);
        long fitting = Math.min(geometry.segmentBytes(), Geometry.segmentBytesFor(limitBytes));
        if (fitting > segments.segmentBytes() && limitBytes - RESERVED_SEGMENTS * fitting >= unreserved) {
            segments.enlarge(fitting);
        }
    }

    public long capacityBytes() {
        return Math.max(0, limitBytes - RESERVED_SEGMENTS * segments.segmentBytes()) / 10 * 9;
    }

    public long usedBytes() {
        return extents.liveBytes() + indexAllowance();
    }

    public long freeBytes() {
        return Math.max(0, capacityBytes() - usedBytes());
    }

    /** The index holds two copies of its files while it compacts them. */
    public long indexAllowance() {
        return 2 * tables.indexBytes();
    }

    long segmentBudget() {
        return limitBytes - indexAllowance();
    }

    private long unwrittenSegments() {
        return (segmentBudget() - segments.totalBytes() + segments.spareBytes()) / segments.segmentBytes();
    }

    boolean isExhausted() {
        return unwrittenSegments() < WORKING_SEGMENTS;
    }

    boolean isTight() {
        return unwrittenSegments() < WORKING_SEGMENTS + 1;
    }
}
