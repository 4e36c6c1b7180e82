package io.flexcache.store;

import io.flexcache.store.data.Ledger;
import io.flexcache.store.data.Reservations;
import io.flexcache.store.data.UnfinishedCopies;
import io.flexcache.store.log.Echo;
import io.flexcache.store.log.Segments;
import io.flexcache.store.table.Checkpoints;

/**
 * A store's space. What is live stays under the capacity, which leaves enough of the limit that compaction can always
 * win a segment back. Only the loop may call it.
 */
public final class Room {
    private static final int RESERVED_SEGMENTS = 6;
    /** Changes wait when fewer are free; the rest is for compaction and for records that cannot wait. */
    private static final int WORKING_SEGMENTS = 3;

    private final Segments segments;
    private final Checkpoints checkpoints;
    private final Echo echo;
    private final Ledger ledger;
    private final Reservations reservations;
    private final UnfinishedCopies copies;

    /** Zero until the first measure, which therefore may choose any segments. */
    private long limitBytes;

    Room(
            Segments segments,
            Checkpoints checkpoints,
            Echo echo,
            Ledger ledger,
            Reservations reservations,
            UnfinishedCopies copies) {
        this.copies = copies;
        this.reservations = reservations;
        this.segments = segments;
        this.checkpoints = checkpoints;
        this.echo = echo;
        this.ledger = ledger;
    }

    /**
     * The limit is the smaller of the node's size and what its disk really has. Larger segments need a larger reserve,
     * so they come only with growth that pays for it: capacity that credit was granted from is never taken back.
     */
    void measure(Geometry geometry, long availableBytes) {
        long unreserved = limitBytes - RESERVED_SEGMENTS * segments.segmentBytes();
        limitBytes = Math.min(
                geometry.limitBytes(),
                segments.totalBytes() + echo.bytes() + 2 * checkpoints.indexBytes() + availableBytes);
        long fitting = Math.min(geometry.segmentBytes(), Geometry.segmentBytesFor(limitBytes));
        if (fitting > segments.segmentBytes() && limitBytes - RESERVED_SEGMENTS * fitting >= unreserved) {
            segments.enlarge(fitting);
        }
    }

    public long capacityBytes() {
        return Math.max(0, limitBytes - RESERVED_SEGMENTS * segments.segmentBytes()) / 10 * 9;
    }

    public long usedBytes() {
        return ledger.liveBytes()
                + ledger.strandedBytes()
                + toKeep(reservations.allBytes())
                + copies.keptBytes()
                + indexAllowance();
    }

    /** The room that so much data will take, with its rows. */
    public static long toKeep(long dataBytes) {
        long bytes = Math.min(dataBytes, Long.MAX_VALUE / 4);
        return bytes + bytes / 128;
    }

    /** Rewrites may take what is on the disk a little past the capacity, but never so far that compaction gains nothing. */
    boolean isWithinMargin() {
        return ledger.liveBytes() + ledger.strandedBytes() + 3 * checkpoints.storedBytes()
                <= capacityBytes() / 100 * 104;
    }

    public long freeBytes() {
        return Math.max(0, capacityBytes() - usedBytes());
    }

    /** The index has two copies, and a third of some files while it compacts or mends one. */
    public long indexAllowance() {
        return 3 * checkpoints.indexBytes();
    }

    long segmentBudget() {
        return limitBytes - indexAllowance() - echo.bytes();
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
