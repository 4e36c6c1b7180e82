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

    private final Geometry geometry;
    private final Segments segments;
    private final Tables tables;
    private final ExtentTable extents;
    private long limitBytes;

    Room(Geometry geometry, Segments segments, Tables tables, ExtentTable extents) {
        this.geometry = geometry;
        this.segments = segments;
        this.tables = tables;
        this.extents = extents;
        limitBytes = geometry.limitBytes();
    }

    /** The limit is the smaller of the node's size and what its disk really has. */
    void diskHas(long availableBytes) {
        limitBytes = Math.min(geometry.limitBytes(), segments.totalBytes() + tables.indexBytes() + availableBytes);
    }

    public long capacityBytes() {
        return Math.max(0, limitBytes - RESERVED_SEGMENTS * geometry.segmentBytes()) / 10 * 9;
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
        return (segmentBudget() - segments.totalBytes() + segments.spareBytes()) / geometry.segmentBytes();
    }

    boolean isExhausted() {
        return unwrittenSegments() < WORKING_SEGMENTS;
    }

    boolean isTight() {
        return unwrittenSegments() < WORKING_SEGMENTS + 1;
    }
}
