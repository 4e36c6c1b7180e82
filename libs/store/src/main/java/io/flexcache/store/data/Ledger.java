package io.flexcache.store.data;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.flexcache.store.log.Segments;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.schema.StoreSchema.ColdTotals;
import io.flexcache.store.schema.StoreSchema.Ranked;
import io.flexcache.store.schema.StoreSchema.SealedSegment;
import io.flexcache.store.schema.StoreSchema.SealedTotals;
import io.flexcache.store.table.Row;
import io.flexcache.store.table.Tables;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How much of each segment is live, and the sealed ones in the order in which compaction wants them. It is all in rows, so
 * neither memory nor any step grows with their number. Only the loop may call it.
 */
public final class Ledger {

    /** A rank is a segment's live share in so many steps, rounded up. */
    private static final int STEPS = 40;

    /** Added to the rank of a segment that only a bucket has. */
    private static final long COLD = 100;
    /** Cold, but for its file, which is still to be deleted. */
    private static final long COOLING = 254;

    private static final long DAMAGED = 255;

    /** A sealed segment, and the share of it that is live. */
    public record Candidate(long segment, double share) {}

    private final Tables tables;
    private final Segments segments;
    private long liveBytes;
    private ColdTotals cold;
    private long coldForgotten;
    private SealedTotals totals = new SealedTotals(0, 0, 0);

    public Ledger(Tables tables, Segments segments) throws IOException {
        this.tables = tables;
        this.segments = segments;
        liveBytes = tables.number(StoreSchema.ALL_LIVE_BYTES);
        cold = requireNonNullElse(tables.get(StoreSchema.ALL_COLD), new ColdTotals(0, 0));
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
            replace(segment, sealed, sealed.rank() == COOLING ? sealed : ranked(sealed, isCold(sealed), live));
            if (isCold(sealed)) {
                countCold(0, change);
            }
        }
    }

    private void countCold(long segments, long bytes) {
        ColdTotals before = cold;
        tables.onUndo(() -> cold = before);
        cold = new ColdTotals(before.segments() + segments, before.liveBytes() + bytes);
        tables.put(StoreSchema.ALL_COLD, cold);
    }

    /** The row of a segment with so much live in it. */
    public static SealedSegment ranked(SealedSegment row, boolean cold, long live) {
        return ranked(row, (cold ? COLD : 0) + Math.min(STEPS, Math.ceilDiv(live * STEPS, row.bytes())), 0);
    }

    private static SealedSegment ranked(SealedSegment row, long rank, long strandedBytes) {
        return new SealedSegment(row.bytes(), rank, strandedBytes, row.writtenBytes(), row.usedAt());
    }

    private static boolean isCold(SealedSegment row) {
        return row.rank() >= COLD && row.rank() != DAMAGED;
    }

    private static long onDisk(SealedSegment row) {
        return isCold(row) && row.rank() != COOLING ? 0 : row.bytes();
    }

    /** Null for one that is gone, or is not entered yet. */
    public @Nullable SealedSegment sealed(long segment) {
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
            bytes -= onDisk(before);
            stranded -= before.strandedBytes();
        }
        if (after != null) {
            tables.put(StoreSchema.SEALED, segment, after);
            tables.add(StoreSchema.RANKS, new Ranked(after.rank(), segment));
            bytes += onDisk(after);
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
                long bytes = requireNonNull(segments.newlySealed().get(segment));
                var row = new SealedSegment(bytes, 0, 0, segments.writtenBytes(segment), 0);
                replace(segment, null, ranked(row, false, liveBytes(segment)));
            }
        });
        segments.enteredBefore(totals.next());
        return true;
    }

    /** Sealed segments whose files are not needed: nothing in them is live, or they are cold. */
    public List<Long> spent(int limit) {
        List<Long> spent = new ArrayList<>(ofRank(0, 0, limit));
        if (hasCold()) {
            spent.addAll(ofRank(COOLING, 0, limit));
            spent.addAll(ofRank(COLD, 0, limit));
        }
        return spent;
    }

    private List<Long> ofRank(long rank, long from, int limit) {
        return tables.rows(StoreSchema.RANKS.under(rank).from(new Ranked(rank, from)), limit).stream()
                .map(row -> row.key().segment())
                .toList();
    }

    /** Follows their files' deletion. */
    public void forget(List<Long> deleted) {
        long before = totals.bytes();
        tables.atomically(() -> deleted.forEach(segment -> {
            SealedSegment row = requireNonNull(sealed(segment));
            long live = liveBytes(segment);
            replace(segment, row, isCold(row) && live > 0 ? ranked(row, true, live) : null);
            if (isCold(row) && live == 0) {
                countCold(-1, 0);
                coldForgotten++;
            }
        }));
        segments.deleted(before - totals.bytes());
    }

    /** Of the segments on the disk, the oldest of those with the least in them. */
    public Optional<Candidate> sparsest() {
        return sparsest(0, STEPS, Set.of());
    }

    /** The same of the cold segments that have anything live, but for some. */
    public Optional<Candidate> sparsestCold(Set<Long> leftOut) {
        return sparsest(COLD + 1, COLD + STEPS, leftOut);
    }

    private Optional<Candidate> sparsest(long leastRank, long mostRank, Set<Long> leftOut) {
        return tables.rows(StoreSchema.RANKS.all().from(new Ranked(leastRank, 0)), leftOut.size() + 1).stream()
                .map(Row::key)
                .filter(ranked -> ranked.rank() <= mostRank && !leftOut.contains(ranked.segment()))
                .findFirst()
                .map(ranked -> new Candidate(
                        ranked.segment(),
                        liveBytes(ranked.segment())
                                / (double)
                                        requireNonNull(sealed(ranked.segment())).bytes()));
    }

    /** Keeps a segment from compaction until what is live in it changes. Its dead part counts as used meanwhile. */
    public void strand(long segment) {
        SealedSegment sealed = sealed(segment);
        long live = liveBytes(segment);
        if (sealed != null && live > 0 && !isCold(sealed)) {
            tables.atomically(() ->
                    replace(segment, sealed, ranked(sealed, DAMAGED, Math.max(0, sealed.bytes() - live))));
        }
    }

    /** Gives compaction another try at the stranded segments from one on. Gives the one to go on from, or zero. */
    public long unstrand(long from, int limit) {
        List<Long> stranded = ofRank(DAMAGED, from, limit);
        tables.atomically(() -> stranded.forEach(segment -> {
            SealedSegment sealed = requireNonNull(sealed(segment));
            replace(segment, sealed, ranked(sealed, false, liveBytes(segment)));
        }));
        return stranded.size() < limit ? 0 : stranded.getLast() + 1;
    }

    /** The segments on the disk that have anything live, in the order of their ranks, from past this one. */
    public List<Ranked> warmAfter(@Nullable Ranked last, int limit) {
        var all = StoreSchema.RANKS.all();
        return tables.rows(last == null ? all.from(new Ranked(1, 0)) : all.after(last), limit).stream()
                .map(Row::key)
                .filter(ranked -> ranked.rank() <= STEPS)
                .toList();
    }

    public void used(long segment, Instant at) {
        SealedSegment row = sealed(segment);
        if (row != null) {
            tables.put(
                    StoreSchema.SEALED,
                    segment,
                    new SealedSegment(
                            row.bytes(), row.rank(), row.strandedBytes(), row.writtenBytes(), at.getEpochSecond()));
        }
    }

    /** From now on the segment is read from its bucket. Its file goes once that is durable. */
    public void cool(long segment) {
        SealedSegment row = sealed(segment);
        if (row != null && row.rank() > 0 && row.rank() <= STEPS) {
            tables.atomically(() -> {
                replace(segment, row, ranked(row, COOLING, 0));
                countCold(1, liveBytes(segment));
            });
        }
    }

    /** How many cold segments have died since the start. */
    public long coldForgotten() {
        return coldForgotten;
    }

    public boolean hasCold() {
        return cold.segments() > 0;
    }

    public boolean isCold(long segment) {
        SealedSegment row = hasCold() ? sealed(segment) : null;
        return row != null && isCold(row);
    }

    /** The part of {@link #liveBytes()} that is in cold segments. */
    public long coldBytes() {
        return cold.liveBytes();
    }

    /** The rest of it. */
    public long warmBytes() {
        return liveBytes - cold.liveBytes();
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
