package io.flexcache.store;

import io.flexcache.store.data.Ledger;
import io.flexcache.store.data.Reservations;
import io.flexcache.store.data.UnfinishedCopies;
import io.flexcache.store.log.Echo;
import io.flexcache.store.log.Segments;
import io.flexcache.store.table.Checkpoints;
import java.util.function.LongSupplier;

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

    /** Zero unless cold data moves to a bucket. */
    private long tieredBytes;

    private LongSupplier promised = () -> 0;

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

    /** Makes the volume this large, whatever its disk. Somebody must then move cold segments away. Zero ends that. */
    public void tier(long volumeBytes) {
        tieredBytes = volumeBytes;
    }

    public long capacityBytes() {
        return Math.max(tieredBytes, diskCapacityBytes() + (tieredBytes == 0 ? ledger.coldBytes() : 0));
    }

    public long diskCapacityBytes() {
        return Math.max(0, limitBytes - RESERVED_SEGMENTS * segments.segmentBytes()) / 10 * 9;
    }

    public long diskUsedBytes() {
        return ledger.warmBytes() + ledger.strandedBytes() + indexAllowance();
    }

    /** Hears how much of the free space its node has promised to others. */
    public void countPromises(LongSupplier bytes) {
        promised = bytes;
    }

    /** What is on the disk, and unless data can move out, what it must still be able to take. */
    public long diskClaimedBytes() {
        return tieredBytes > 0 ? diskUsedBytes() : usedBytes() - ledger.coldBytes() + promised.getAsLong();
    }

    /** The capacity without the data that a thin clone has left in its bucket. */
    public long writableBytes() {
        return Math.max(tieredBytes, diskCapacityBytes());
    }

    /** Whether so much more data, which the volume has room for, must wait until some has left the disk. */
    public boolean awaitsTiering(long bytes) {
        return (tieredBytes > 0 || ledger.hasCold()) && diskUsedBytes() + bytes > diskCapacityBytes();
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
        return ledger.warmBytes() + ledger.strandedBytes() + 3 * checkpoints.storedBytes()
                <= diskCapacityBytes() / 100 * 104;
    }

    public long freeBytes() {
        long free = capacityBytes() - usedBytes();
        // Rows never leave the disk, so a tiered volume is also full when they take most of that.
        long byRows = tieredBytes > 0 && indexAllowance() > diskCapacityBytes() / 4 * 3 ? 0 : free;
        return Math.max(0, Math.min(free, byRows));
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
