package io.flexcache.store;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.store.data.Extent;
import io.flexcache.store.data.ExtentTable;
import io.flexcache.store.data.Extents;
import io.flexcache.store.log.Segments;
import io.flexcache.store.snapshot.Reclaimer;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.Signal;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Background work, a step at a time: checkpoints, clearing, compaction and deleting empty segments. */
final class Upkeep {
    private static final Duration TICK = Duration.ofSeconds(1);
    private static final int TICKS_PER_CHECKPOINT = 30;
    /** Bounds how much recovery reads. */
    private static final int SEGMENTS_PER_CHECKPOINT = 2;

    private static final int EXTENTS_PER_MOVE = 16;

    private final Loop loop;
    private final Store store;
    private final Reclaimer reclaimer;
    private final Signal progress = new Signal();
    /** Segments in which the disk refused a read; they are tried again after the next timed checkpoint. */
    private final Set<Long> unreadable = new HashSet<>();

    private long ticks;
    private long seenSegment;
    private boolean working;
    private boolean stuck;

    Upkeep(Loop loop, Store store) {
        this.loop = loop;
        this.store = store;
        reclaimer = new Reclaimer(store);
    }

    void start() {
        store.tables().afterEachGroup(this::changed);
        loop.every(TICK, () -> {
            store.measureDisk();
            if (++ticks % TICKS_PER_CHECKPOINT == 0) {
                unreadable.clear();
                checkpoint();
            }
            wake();
        });
        wake();
    }

    private void changed() {
        Tables tables = store.tables();
        Geometry geometry = store.geometry();
        if (tables.uncheckpointedRowBytes() > geometry.checkpointRowBytes()
                || tables.uncheckpointedLogBytes()
                        > SEGMENTS_PER_CHECKPOINT * store.segments().segmentBytes()) {
            checkpoint();
        }
        if (seenSegment != store.segments().active()) {
            seenSegment = store.segments().active();
            store.segments().prepareSpares(store.room().segmentBudget());
            wake();
        }
    }

    private void checkpoint() {
        if (!store.tables().isCheckpointing()) {
            Futures.always(store.tables().checkpoint(), this::wake);
        }
    }

    /** Whether changes should wait for upkeep. They do not wait for what it cannot give. */
    boolean isBehind() {
        return store.problem() == null
                && (store.tables().uncheckpointedRowBytes()
                                > 3 * store.geometry().checkpointRowBytes()
                        || (store.room().isExhausted() && !stuck));
    }

    CompletableFuture<Void> progress() {
        wake();
        return progress.next();
    }

    private void wake() {
        if (!working) {
            working = true;
            loop.execute(this::work);
        }
    }

    private void work() {
        CompletableFuture<?> step;
        try {
            step = nextStep();
        } catch (RuntimeException e) {
            store.tables().log().fail("Cannot keep up the store", e);
            step = null;
        }
        stuck = step == null && store.room().isExhausted();
        if (step == null) {
            working = false;
            if (!isBehind() || store.problem() != null) {
                progress.raise();
            }
            return;
        }
        Futures.always(step, () -> {
            loop.execute(this::work);
            progress.raise();
        });
    }

    private @Nullable CompletableFuture<?> nextStep() {
        if (store.problem() != null) {
            return null;
        }
        if (store.tables().uncheckpointedRowBytes() > 2 * store.geometry().checkpointRowBytes()) {
            return store.tables().checkpoint();
        }
        Segments segments = store.segments();
        List<Long> empty = segments.sealed().stream()
                .filter(segment -> store.extentTable().liveBytes(segment) == 0 && !segments.isBorrowed(segment))
                .toList();
        if (!empty.isEmpty()) {
            return store.tables().checkpoint().thenCompose(done -> delete(empty));
        }
        if (store.extents().continueClearing() || store.directories().continueEmptying() || reclaimer.step()) {
            return Futures.done();
        }
        return compact();
    }

    private CompletableFuture<Void> delete(List<Long> empty) {
        List<Segments.Work> deletions = empty.stream()
                .filter(segment -> !store.segments().isBorrowed(segment))
                .map(store.segments()::detach)
                .toList();
        // The spares wait for this step, or the folder would for a moment outgrow its size.
        return loop.background(() -> {
                    for (Segments.Work deletion : deletions) {
                        deletion.call();
                    }
                    return true;
                })
                .thenRun(() -> {
                    store.measureDisk();
                    store.segments().prepareSpares(store.room().segmentBudget());
                });
    }

    /** Empties the segment with the least in it, when room is tight or that costs little. */
    private @Nullable CompletableFuture<?> compact() {
        Segments segments = store.segments();
        ExtentTable table = store.extentTable();
        Long victim = segments.sealed().stream()
                .filter(segment -> !unreadable.contains(segment))
                .min(Comparator.comparingDouble(segment -> table.liveBytes(segment) / (double) segments.size(segment)))
                .orElse(null);
        if (victim == null) {
            return null;
        }
        double share = table.liveBytes(victim) / (double) segments.size(victim);
        boolean mostlyDead = segments.totalBytes() > 2 * table.liveBytes() + 8 * segments.segmentBytes();
        if (share > (store.room().isTight() ? 0.95 : mostlyDead ? 0.25 : -1)) {
            return null;
        }
        if (share == 0) {
            // Only a read that is under way keeps it.
            return loop.pause(Duration.ofMillis(5));
        }
        var emptied = new CompletableFuture<Void>();
        empty(victim, null, emptied);
        return emptied;
    }

    private void empty(long victim, @Nullable Extent after, CompletableFuture<Void> emptied) {
        int limit = Math.clamp(store.segments().segmentBytes() / 8 / Extents.BLOCK_BYTES, 1, EXTENTS_PER_MOVE);
        Futures.when(
                loop.submit(() -> {
                    List<Extent> batch = store.extentTable().inSegment(victim, after, limit);
                    return batch.isEmpty()
                            ? completedFuture(batch)
                            : store.mover().move(batch).thenApply(readable -> {
                                if (!readable) {
                                    unreadable.add(victim);
                                }
                                return batch;
                            });
                }),
                moved -> {
                    if (moved.isEmpty()) {
                        emptied.complete(null);
                    } else {
                        empty(victim, moved.getLast(), emptied);
                    }
                },
                emptied::completeExceptionally);
    }
}
