package io.flexcache.store.data;

import static java.util.Objects.requireNonNull;

import io.flexcache.store.log.Segments;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.schema.StoreSchema.Ranked;
import io.flexcache.store.schema.StoreSchema.SealedSegment;
import io.flexcache.store.schema.StoreSchema.SealedTotals;
import io.flexcache.store.table.Row;
import io.flexcache.store.table.Tables;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How much of each segment is live, and the sealed ones in the order in which compaction wants them. It is all in rows, so
 * neither memory nor any step grows with their number. Only the loop may call it.
 */
public final class Ledger {

    /** A rank is a segment's live share in so many steps, rounded up. */
    private static final int STEPS = 40;

    private static final long DAMAGED = 255;

    /** A sealed segment, and the share of it that is live. */
    public record Candidate(long segment, double share) {}

    private final Tables tables;
    private final Segments segments;
    private long liveBytes;
    private SealedTotals totals = new SealedTotals(0, 0, 0);

    public Ledger(Tables tables, Segments segments) throws IOException {
        this.tables = tables;
        this.segments = segments;
        liveBytes = tables.number(StoreSchema.ALL_LIVE_BYTES);
        SealedTotals stored = tables.get(StoreSchema.ALL_SEALED);
        if (stored != null) {
            totals = stored;
        } else {
            // The folder is new, or of format 1 or 2.
            liveBytes = tables.rows(StoreSchema.LIVE_BYTES.all()).stream()
                    .mapToLong(Row::value)
                    .sum();
        }
        segments.follow(totals.next(), totals.bytes());
    }

    /** Call it within a record. */
    void add(long segment, long change) {
        long live = liveBytes(segment) + change;
        if (live == 0) {
            tables.delete(StoreSchema.LIVE_BYTES, segment);
        } else {
            tables.put(StoreSchema.LIVE_BYTES, segment, live);
        }
        liveBytes += change;
        tables.onUndo(() -> liveBytes -= change);
        tables.put(StoreSchema.ALL_LIVE_BYTES, liveBytes);
        SealedSegment sealed = segment < totals.next() ? sealed(segment) : null;
        if (sealed != null) {
            replace(segment, sealed, ranked(sealed.bytes(), live));
        }
    }

    private static SealedSegment ranked(long bytes, long live) {
        return new SealedSegment(bytes, Math.min(STEPS, Math.ceilDiv(live * STEPS, bytes)), 0);
    }

    private @Nullable SealedSegment sealed(long segment) {
        return tables.get(StoreSchema.SEALED, segment);
    }

    private void replace(long segment, @Nullable SealedSegment before, @Nullable SealedSegment after) {
        if (Objects.equals(before, after)) {
            return;
        }
        long bytes = totals.bytes();
        long stranded = totals.strandedBytes();
        if (before != null) {
            tables.delete(StoreSchema.SEALED, segment);
            tables.delete(StoreSchema.RANKS, new Ranked(before.rank(), segment));
            bytes -= before.bytes();
            stranded -= before.strandedBytes();
        }
        if (after != null) {
            tables.put(StoreSchema.SEALED, segment, after);
            tables.add(StoreSchema.RANKS, new Ranked(after.rank(), segment));
            bytes += after.bytes();
            stranded += after.strandedBytes();
        }
        SealedTotals earlier = totals;
        totals = new SealedTotals(Math.max(earlier.next(), segment + 1), bytes, stranded);
        if (!totals.equals(earlier)) {
            tables.onUndo(() -> totals = earlier);
            tables.put(StoreSchema.ALL_SEALED, totals);
        }
    }

    /** Enters up to so many segments that have been sealed, and says whether there were any. */
    public boolean enterSealed(int limit) {
        List<Long> numbers =
                segments.newlySealed().keySet().stream().limit(limit).toList();
        if (numbers.isEmpty()) {
            return false;
        }
        tables.atomically(() -> {
            tables.put(StoreSchema.ALL_LIVE_BYTES, liveBytes);
            for (long segment : numbers) {
                replace(
                        segment,
                        null,
                        ranked(requireNonNull(segments.newlySealed().get(segment)), liveBytes(segment)));
            }
        });
        segments.enteredBefore(totals.next());
        return true;
    }

    /** Sealed segments in which nothing is live. */
    public List<Long> empty(int limit) {
        return ofRank(0, 0, limit);
    }

    private List<Long> ofRank(long rank, long from, int limit) {
        return tables.rows(StoreSchema.RANKS.under(rank).from(new Ranked(rank, from)), limit).stream()
                .map(row -> row.key().segment())
                .toList();
    }

    /** Follows their files' deletion. */
    public void forget(List<Long> deleted) {
        long before = totals.bytes();
        tables.atomically(() -> deleted.forEach(segment -> replace(segment, sealed(segment), null)));
        segments.deleted(before - totals.bytes());
    }

    /** The oldest of those with the least in them. */
    public Optional<Candidate> sparsest() {
        return tables.firstKey(StoreSchema.RANKS.all())
                .filter(first -> first.rank() != DAMAGED)
                .map(Ranked::segment)
                .map(segment -> new Candidate(
                        segment,
                        liveBytes(segment)
                                / (double) requireNonNull(sealed(segment)).bytes()));
    }

    /** Keeps a segment from compaction until what is live in it changes. Its dead part counts as used meanwhile. */
    public void strand(long segment) {
        SealedSegment sealed = sealed(segment);
        long live = liveBytes(segment);
        if (sealed != null && live > 0) {
            tables.atomically(() -> replace(
                    segment, sealed, new SealedSegment(sealed.bytes(), DAMAGED, Math.max(0, sealed.bytes() - live))));
        }
    }

    /** Gives compaction another try at the stranded segments from one on. Gives the one to go on from, or zero. */
    public long unstrand(long from, int limit) {
        List<Long> stranded = ofRank(DAMAGED, from, limit);
        tables.atomically(() -> stranded.forEach(segment -> {
            SealedSegment sealed = requireNonNull(sealed(segment));
            replace(segment, sealed, ranked(sealed.bytes(), liveBytes(segment)));
        }));
        return stranded.size() < limit ? 0 : stranded.getLast() + 1;
    }

    public long strandedBytes() {
        return totals.strandedBytes();
    }

    public long liveBytes(long segment) {
        return tables.number(StoreSchema.LIVE_BYTES, segment);
    }

    public long liveBytes() {
        return liveBytes;
    }

    /** The first later segment that extents point into, or null. */
    public @Nullable Long liveAfter(long segment) {
        return tables.firstKey(StoreSchema.LIVE_BYTES.all().from(segment + 1)).orElse(null);
    }
}
