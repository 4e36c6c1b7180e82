package io.flexcache.store.data;

import static java.util.Objects.requireNonNull;

import io.flexcache.store.log.Segments;
import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import io.flexcache.store.table.Keys;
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
    private static final char LIVE = 'L';
    private static final char SEALED = 'F';
    private static final char BY_RANK = 'B';
    private static final byte[] ALL_LIVE = Keys.of('J', 0);
    private static final byte[] ALL_SEALED = Keys.of('J', 1);

    /** A rank is a segment's live share in so many steps, rounded up. */
    private static final int STEPS = 40;

    private static final long DAMAGED = 255;

    /** {@code strandedBytes} is what compaction would gain, had it not met damage. */
    private record Sealed(long bytes, long rank, long strandedBytes) {}

    /** {@code next} is the first segment that has not been entered. */
    private record Totals(long next, long bytes, long strandedBytes) {}

    /** A sealed segment, and the share of it that is live. */
    public record Candidate(long segment, double share) {}

    private final Tables tables;
    private final Segments segments;
    private long liveBytes;
    private Totals totals = new Totals(0, 0, 0);

    public Ledger(Tables tables, Segments segments) throws IOException {
        this.tables = tables;
        this.segments = segments;
        liveBytes = tables.number(ALL_LIVE);
        byte[] stored = tables.get(ALL_SEALED);
        if (stored != null) {
            var value = new Decoder(stored);
            totals = new Totals(value.number(), value.number(), value.number());
        } else {
            // The folder is new, or of format 1 or 2.
            liveBytes = tables.rows(Keys.of(LIVE)).stream()
                    .mapToLong(row -> new Decoder(row.value()).number())
                    .sum();
        }
        segments.follow(totals.next, totals.bytes);
    }

    /** Call it within a record. */
    void add(long segment, long change) {
        long live = liveBytes(segment) + change;
        if (live == 0) {
            tables.delete(Keys.of(LIVE, segment));
        } else {
            tables.put(Keys.of(LIVE, segment), Encoder.numbers(live));
        }
        liveBytes += change;
        tables.onUndo(() -> liveBytes -= change);
        tables.put(ALL_LIVE, Encoder.numbers(liveBytes));
        Sealed sealed = segment < totals.next ? sealed(segment) : null;
        if (sealed != null) {
            replace(segment, sealed, ranked(sealed.bytes, live));
        }
    }

    private static Sealed ranked(long bytes, long live) {
        return new Sealed(bytes, Math.min(STEPS, Math.ceilDiv(live * STEPS, bytes)), 0);
    }

    private @Nullable Sealed sealed(long segment) {
        byte[] stored = tables.get(Keys.of(SEALED, segment));
        if (stored == null) {
            return null;
        }
        var value = new Decoder(stored);
        return new Sealed(value.number(), value.number(), value.number());
    }

    private void replace(long segment, @Nullable Sealed before, @Nullable Sealed after) {
        if (Objects.equals(before, after)) {
            return;
        }
        long bytes = totals.bytes;
        long stranded = totals.strandedBytes;
        if (before != null) {
            tables.delete(Keys.of(SEALED, segment));
            tables.delete(Keys.of(BY_RANK, before.rank, segment));
            bytes -= before.bytes;
            stranded -= before.strandedBytes;
        }
        if (after != null) {
            tables.put(Keys.of(SEALED, segment), Encoder.numbers(after.bytes, after.rank, after.strandedBytes));
            tables.put(Keys.of(BY_RANK, after.rank, segment), new byte[0]);
            bytes += after.bytes;
            stranded += after.strandedBytes;
        }
        Totals earlier = totals;
        totals = new Totals(Math.max(earlier.next, segment + 1), bytes, stranded);
        if (!totals.equals(earlier)) {
            tables.onUndo(() -> totals = earlier);
            tables.put(ALL_SEALED, Encoder.numbers(totals.next, bytes, stranded));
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
            tables.put(ALL_LIVE, Encoder.numbers(liveBytes));
            for (long segment : numbers) {
                replace(
                        segment,
                        null,
                        ranked(requireNonNull(segments.newlySealed().get(segment)), liveBytes(segment)));
            }
        });
        segments.enteredBefore(totals.next);
        return true;
    }

    /** Sealed segments in which nothing is live. */
    public List<Long> empty(int limit) {
        return ofRank(0, 0, limit);
    }

    private List<Long> ofRank(long rank, long from, int limit) {
        return tables.rows(Keys.of(BY_RANK, rank), Keys.of(BY_RANK, rank, from), limit).stream()
                .map(row -> row.part(1))
                .toList();
    }

    /** Follows their files' deletion. */
    public void forget(List<Long> deleted) {
        long before = totals.bytes;
        tables.atomically(() -> deleted.forEach(segment -> replace(segment, sealed(segment), null)));
        segments.deleted(before - totals.bytes);
    }

    /** The oldest of those with the least in them. */
    public Optional<Candidate> sparsest() {
        return tables.rows(Keys.of(BY_RANK), Keys.of(BY_RANK), 1).stream()
                .filter(row -> row.part(0) != DAMAGED)
                .map(row -> new Candidate(
                        row.part(1), liveBytes(row.part(1)) / (double) requireNonNull(sealed(row.part(1))).bytes))
                .findFirst();
    }

    /** Keeps a segment from compaction until what is live in it changes. Its dead part counts as used meanwhile. */
    public void strand(long segment) {
        Sealed sealed = sealed(segment);
        long live = liveBytes(segment);
        if (sealed != null && live > 0) {
            tables.atomically(() ->
                    replace(segment, sealed, new Sealed(sealed.bytes, DAMAGED, Math.max(0, sealed.bytes - live))));
        }
    }

    /** Gives compaction another try at the stranded segments from one on. Gives the one to go on from, or zero. */
    public long unstrand(long from, int limit) {
        List<Long> stranded = ofRank(DAMAGED, from, limit);
        tables.atomically(() -> stranded.forEach(segment -> {
            Sealed sealed = requireNonNull(sealed(segment));
            replace(segment, sealed, ranked(sealed.bytes, liveBytes(segment)));
        }));
        return stranded.size() < limit ? 0 : stranded.getLast() + 1;
    }

    public long strandedBytes() {
        return totals.strandedBytes;
    }

    public long liveBytes(long segment) {
        return tables.number(Keys.of(LIVE, segment));
    }

    public long liveBytes() {
        return liveBytes;
    }

    /** The first later segment that extents point into, or null. */
    public @Nullable Long liveAfter(long segment) {
        List<Row> next = tables.rows(Keys.of(LIVE), Keys.of(LIVE, segment + 1), 1);
        return next.isEmpty() ? null : next.getFirst().part(0);
    }
}
