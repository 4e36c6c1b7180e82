package io.flexcache.store.data;

import static java.util.Objects.requireNonNull;

import io.flexcache.store.schema.Extent;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.schema.StoreSchema.ExtentEnd;
import io.flexcache.store.schema.StoreSchema.ExtentIn;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.Volume;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows behind {@link Extents}: the extents of each stream, and those of each segment. */
public final class ExtentTable {

    /** What the record that moves an extent takes beside its data. */
    private static final int EXTENT_OVERHEAD_BYTES = 128;

    private final Tables tables;
    private final Ledger ledger;

    public ExtentTable(Tables tables, Ledger ledger) {
        this.tables = tables;
        this.ledger = ledger;
    }

    void add(Extent extent) {
        tables.put(StoreSchema.EXTENTS, key(extent), extent);
        if (extent.content() instanceof Extent.Stored block) {
            tables.add(StoreSchema.SEGMENT_EXTENTS, key(block.segment(), extent));
            ledger.add(block.segment(), footprint(extent));
        }
    }

    /** Takes a whole extent as the table has it. */
    void remove(Extent extent) {
        tables.delete(StoreSchema.EXTENTS, key(extent));
        if (extent.content() instanceof Extent.Stored block) {
            tables.delete(StoreSchema.SEGMENT_EXTENTS, key(block.segment(), extent));
            ledger.add(block.segment(), -footprint(extent));
        }
    }

    /** What an extent counts for in the log. */
    public static long footprint(Extent extent) {
        return extent.content() instanceof Extent.Stored ? extent.storedBytes() + EXTENT_OVERHEAD_BYTES : 0;
    }

    /** Whole extents that overlap the range. */
    List<Extent> overlapping(long stream, long start, long end, int limit) {
        List<Extent> found = new ArrayList<>();
        long at = start;
        // A block is mostly one extent, and finding a transfer's rows one by one costs less than a scan.
        while (at < end && end - start <= Volume.MAX_TRANSFER_BYTES && found.size() < limit) {
            Extent next = guess(stream, at, end);
            if (next == null) {
                break;
            }
            found.add(next);
            at = next.end();
        }
        if (at < end && found.size() < limit) {
            tables.scan(
                    StoreSchema.EXTENTS.under(stream).from(new ExtentEnd(stream, at + 1)),
                    (_, extent) ->
                            extent.start() < end && found.add(extent) && extent.end() < end && found.size() < limit);
        }
        return found;
    }

    /** The extent that covers an offset, if it ends with that block, or else with the range. */
    private @Nullable Extent guess(long stream, long at, long end) {
        long blockEnd = (at | (Extents.BLOCK_BYTES - 1)) + 1;
        Extent extent = blockEnd > at ? tables.get(StoreSchema.EXTENTS, new ExtentEnd(stream, blockEnd)) : null;
        if ((extent == null || extent.start() > at) && end < blockEnd) {
            extent = tables.get(StoreSchema.EXTENTS, new ExtentEnd(stream, end));
        }
        return extent != null && extent.start() <= at ? extent : null;
    }

    /** Whether a whole extent that was listed earlier is still there, unchanged. */
    public boolean contains(Extent extent) {
        return extent.equals(tables.get(StoreSchema.EXTENTS, key(extent)));
    }

    /** Whole extents whose data lies in the segment, following one that was listed before. */
    public List<Extent> inSegment(long segment, @Nullable Extent after, int limit) {
        var all = StoreSchema.SEGMENT_EXTENTS.under(segment);
        return tables.rows(after == null ? all : all.after(key(segment, after)), limit).stream()
                .map(row -> requireNonNull(tables.get(
                        StoreSchema.EXTENTS,
                        new ExtentEnd(row.key().stream(), row.key().end()))))
                .toList();
    }

    private static ExtentEnd key(Extent extent) {
        return new ExtentEnd(extent.stream(), extent.end());
    }

    private static ExtentIn key(long segment, Extent extent) {
        return new ExtentIn(segment, extent.stream(), extent.end());
    }

    public long liveBytes() {
        return ledger.liveBytes();
    }
}
