package io.flexcache.store.data;

import static java.util.Objects.requireNonNull;

import io.flexcache.store.schema.Extent;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.schema.StoreSchema.ExtentEnd;
import io.flexcache.store.schema.StoreSchema.ExtentIn;
import io.flexcache.store.table.Tables;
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
        if (start < end && end - start <= Extents.BLOCK_BYTES) {
            // A block, or a file's last part of one, is mostly one extent, and finding a row costs far less than a
            // scan.
            long blockEnd = end + Math.floorMod(-end, Extents.BLOCK_BYTES);
            Extent whole = blockEnd > end ? tables.get(StoreSchema.EXTENTS, new ExtentEnd(stream, blockEnd)) : null;
            if (whole == null) {
                whole = tables.get(StoreSchema.EXTENTS, new ExtentEnd(stream, end));
            }
            if (whole != null && whole.start() <= start) {
                return List.of(whole);
            }
        }
        List<Extent> found = new ArrayList<>();
        if (start < end) {
            tables.scan(
                    StoreSchema.EXTENTS.under(stream).from(new ExtentEnd(stream, start + 1)),
                    (_, extent) ->
                            extent.start() < end && found.add(extent) && extent.end() < end && found.size() < limit);
        }
        return found;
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
