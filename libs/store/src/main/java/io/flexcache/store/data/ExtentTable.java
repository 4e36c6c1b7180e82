package io.flexcache.store.data;

import static java.util.Objects.requireNonNull;

import io.flexcache.store.table.Keys;
import io.flexcache.store.table.Tables;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The rows behind {@link Extents}: each extent under its end, so that a forward scan finds what covers an offset, and the
 * extents of each segment.
 */
public final class ExtentTable {
    private static final char BY_STREAM = 'X';
    private static final char BY_SEGMENT = 'R';

    /** What the record that moves an extent takes beside its data. */
    private static final int EXTENT_OVERHEAD_BYTES = 128;

    private final Tables tables;
    private final Ledger ledger;

    public ExtentTable(Tables tables, Ledger ledger) {
        this.tables = tables;
        this.ledger = ledger;
    }

    void add(Extent extent) {
        tables.put(Keys.of(BY_STREAM, extent.stream(), extent.end()), extent.encode());
        if (extent.content() instanceof Extent.Stored block) {
            tables.put(Keys.of(BY_SEGMENT, block.segment(), extent.stream(), extent.end()), new byte[0]);
            ledger.add(block.segment(), footprint(extent));
        }
    }

    /** Takes a whole extent as the table has it. */
    void remove(Extent extent) {
        tables.delete(Keys.of(BY_STREAM, extent.stream(), extent.end()));
        if (extent.content() instanceof Extent.Stored block) {
            tables.delete(Keys.of(BY_SEGMENT, block.segment(), extent.stream(), extent.end()));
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
            // A small file or a single block is mostly one extent, and finding a row costs far less than a scan.
            byte[] last = tables.get(Keys.of(BY_STREAM, stream, end));
            Extent whole = last == null ? null : Extent.decode(stream, end, last);
            if (whole != null && whole.start() <= start) {
                return List.of(whole);
            }
        }
        List<Extent> found = new ArrayList<>();
        if (start < end) {
            tables.scan(Keys.of(BY_STREAM, stream), Keys.of(BY_STREAM, stream, start + 1), row -> {
                Extent extent = Extent.decode(stream, row.part(1), row.value());
                return extent.start() < end && found.add(extent) && extent.end() < end && found.size() < limit;
            });
        }
        return found;
    }

    /** Whether a whole extent that was listed earlier is still there, unchanged. */
    public boolean contains(Extent extent) {
        return Arrays.equals(tables.get(Keys.of(BY_STREAM, extent.stream(), extent.end())), extent.encode());
    }

    /** Whole extents whose data lies in the segment, following one that was listed before. */
    public List<Extent> inSegment(long segment, @Nullable Extent after, int limit) {
        byte[] prefix = Keys.of(BY_SEGMENT, segment);
        byte[] from = after == null ? prefix : Keys.after(Keys.of(BY_SEGMENT, segment, after.stream(), after.end()));
        return tables.rows(prefix, from, limit).stream()
                .map(row -> Extent.decode(
                        row.part(1),
                        row.part(2),
                        requireNonNull(tables.get(Keys.of(BY_STREAM, row.part(1), row.part(2))))))
                .toList();
    }

    public long liveBytes() {
        return ledger.liveBytes();
    }
}
