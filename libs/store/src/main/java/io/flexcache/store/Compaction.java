package io.flexcache.store;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.store.data.BlockReader;
import io.flexcache.store.data.ExtentTable;
import io.flexcache.store.data.Extents;
import io.flexcache.store.data.Ledger;
import io.flexcache.store.data.Mover;
import io.flexcache.store.log.Segments;
import io.flexcache.store.schema.Extent;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Wins segments back: it deletes those that are empty, and empties those that are nearly so. Only the loop may call it. */
final class Compaction {
    private static final Logger LOG = Logger.getLogger(Compaction.class.getName());
    private static final int EXTENTS_PER_MOVE = 16;
    private static final int SEGMENTS_PER_STEP = 64;

    /** A disk that refuses every read for a moment must not get all segments stranded. */
    private static final Duration AFTER_REFUSAL = Duration.ofSeconds(1);

    private final Loop loop;
    private final Tables tables;
    private final Segments segments;
    private final Ledger ledger;
    private final ExtentTable table;
    private final Mover mover;
    private final Room room;
    private Consumer<Extent> damaged = _ -> {};
    private long retriedUpTo;

    Compaction(Loop loop, Tables tables, Segments segments, Ledger ledger, ExtentTable table, Mover mover, Room room) {
        this.loop = loop;
        this.tables = tables;
        this.segments = segments;
        this.ledger = ledger;
        this.table = table;
        this.mover = mover;
        this.room = room;
    }

    void onDamage(Consumer<Extent> listener) {
        damaged = listener;
    }

    void retryStranded() {
        retriedUpTo = ledger.unstrand(retriedUpTo, SEGMENTS_PER_STEP);
    }

    /** Null when there is nothing to do. While data is {@code beingFreed}, moving any is likely to be in vain. */
    @Nullable
    CompletableFuture<?> step(boolean beingFreed) {
        if (ledger.enterSealed(SEGMENTS_PER_STEP)) {
            return Futures.done();
        }
        List<Long> empty = unborrowed(ledger.spent(SEGMENTS_PER_STEP));
        if (!empty.isEmpty()) {
            return tables.checkpoint().thenCompose(_ -> delete(unborrowed(empty)));
        }
        boolean mostlyDead =
                !beingFreed && segments.totalBytes() > 2 * ledger.warmBytes() + 8 * segments.segmentBytes();
        double worthIt = room.isTight() ? 0.95 : mostlyDead ? 0.25 : -1;
        Ledger.Candidate victim = worthIt < 0 ? null : ledger.sparsest().orElse(null);
        if (victim == null || victim.share() > worthIt) {
            return null;
        }
        if (victim.share() == 0) {
            // Only a read that is under way keeps it.
            return loop.pause(Duration.ofMillis(5));
        }
        var emptied = new CompletableFuture<Void>();
        var pass = new Pass(victim.segment());
        empty(pass, null, emptied);
        // Pieces of what was overwritten while it was read are left to another pass.
        return emptied.thenRun(() -> {
            if (pass.metDamage || !pass.foundAny) {
                strandIfLive(pass.victim);
            }
        });
    }

    private static final class Pass {
        final long victim;
        boolean foundAny;
        boolean metDamage;

        Pass(long victim) {
            this.victim = victim;
        }
    }

    private List<Long> unborrowed(List<Long> numbers) {
        return numbers.stream().filter(segment -> !segments.isBorrowed(segment)).toList();
    }

    private CompletableFuture<Void> delete(List<Long> empty) {
        return loop.background(segments.deletion(empty)).handle((_, thrown) -> {
            if (thrown == null) {
                ledger.forget(empty);
            } else {
                tables.log().fail("Cannot delete a segment", Futures.cause(thrown));
            }
            return null;
        });
    }

    private void empty(Pass pass, @Nullable Extent after, CompletableFuture<Void> emptied) {
        int limit = Math.clamp(segments.segmentBytes() / 8 / Extents.BLOCK_BYTES, 1, EXTENTS_PER_MOVE);
        Futures.when(
                loop.submit(() -> move(pass, table.inSegment(pass.victim, after, limit))),
                moved -> {
                    if (moved.isEmpty()) {
                        emptied.complete(null);
                    } else {
                        empty(pass, moved.getLast(), emptied);
                    }
                },
                emptied::completeExceptionally);
    }

    private CompletableFuture<List<Extent>> move(Pass pass, List<Extent> batch) {
        if (batch.isEmpty()) {
            return completedFuture(batch);
        }
        pass.foundAny = true;
        return mover.move(batch).thenCompose(damage -> {
            pass.metDamage |= !damage.isEmpty();
            damage.stream()
                    .map(BlockReader.Damage::extent)
                    .filter(table::contains)
                    .forEach(damaged);
            return damage.stream().allMatch(BlockReader.Damage::certain)
                    ? completedFuture(batch)
                    : loop.pause(AFTER_REFUSAL).thenApply(_ -> List.of());
        });
    }

    /** What could not be read stays where it is, in case it can be later. */
    private void strandIfLive(long segment) {
        if (ledger.liveBytes(segment) > 0) {
            ledger.strand(segment);
            LOG.warning(() ->
                    "Segment %d holds data that cannot be read, and is kept until that is written again or removed. With the node stopped, \"flexcache check\" names the files."
                            .formatted(segment));
        }
    }
}
