package io.flexcache.store;

import io.flexcache.store.snapshot.Reclaimer;
import io.flexcache.store.table.Checkpoints;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.Signal;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Background work, a step at a time. Clearing rows, finishing copies, joining blocks and winning segments back go on side by
 * side, so none waits behind another. Only the loop may call it.
 */
final class Upkeep {
    private static final Duration TICK = Duration.ofSeconds(1);
    private static final int TICKS_PER_RECOVERY = 3;
    private static final int TICKS_PER_CHECKPOINT = 30;
    private static final int TICKS_PER_RETRY = 600;

    /** Bounds how much recovery reads. */
    private static final int SEGMENTS_PER_CHECKPOINT = 2;

    /** The share of a segment that the echo may gain between checkpoints. */
    private static final int ECHO_SHARE = 4;

    private final Loop loop;
    private final Store store;
    private final Checkpoints checkpoints;
    private final Compaction compaction;
    private final Reclaimer reclaimer;
    private final Signal progress = new Signal();
    private final Worker clearing = new Worker(this::clear);
    private final Worker compacting = new Worker(this::compact);
    private final Worker joining = new Worker(this::join);
    private final Worker copying = new Worker(this::copy);
    private long ticks;
    private long seenSegment;
    private boolean stuck;

    Upkeep(Loop loop, Store store, Compaction compaction, Reclaimer reclaimer) {
        this.loop = loop;
        this.store = store;
        this.compaction = compaction;
        checkpoints = store.tables().checkpoints();
        this.reclaimer = reclaimer;
    }

    void start() {
        store.tables().afterEachGroup(this::changed);
        store.census().onBegin(clearing::wake);
        store.copier().onBegin(copying::wake);
        loop.every(TICK, this::tick);
        wake();
    }

    private void tick() {
        ticks++;
        store.measureDisk();
        checkpoints.settleEcho();
        if (ticks % TICKS_PER_RECOVERY == 0) {
            checkpoints.recover();
        }
        if (ticks % TICKS_PER_CHECKPOINT == 0) {
            checkpoint();
        }
        if (ticks % TICKS_PER_RETRY == 0 && store.problem() == null) {
            compaction.retryStranded();
        }
        wake();
    }

    private void changed() {
        long segmentBytes = store.segments().segmentBytes();
        if (checkpoints.rowBytes() > store.geometry().checkpointRowBytes()
                || checkpoints.logBytes() > SEGMENTS_PER_CHECKPOINT * segmentBytes
                || checkpoints.bodyBytes() > segmentBytes / ECHO_SHARE) {
            checkpoint();
        }
        if (seenSegment != store.segments().active()) {
            seenSegment = store.segments().active();
            store.segments().prepareSpares(store.room().segmentBudget());
            wake();
        }
    }

    private void checkpoint() {
        if (!checkpoints.isUnderWay() && store.problem() == null) {
            Futures.always(store.tables().checkpoint(), this::wake);
        }
    }

    /** Whether changes should wait for upkeep. They do not wait for what it cannot give. */
    boolean isBehind() {
        return store.problem() == null
                && (checkpoints.rowBytes() > 3 * store.geometry().checkpointRowBytes()
                        || store.rewrites().isBehind()
                        || awaitsCompaction());
    }

    CompletableFuture<Void> progress() {
        wake();
        return progress.next();
    }

    private void wake() {
        clearing.wake();
        compacting.wake();
        joining.wake();
        copying.wake();
    }

    private boolean awaitsCompaction() {
        return store.room().isExhausted() && !stuck;
    }

    /** Rows are then near the bound at which changes wait, so background work stops short of it. */
    private boolean awaitsCheckpoint() {
        return checkpoints.rowBytes() > 2 * store.geometry().checkpointRowBytes();
    }

    private @Nullable CompletableFuture<?> copy() {
        if (store.unfinishedCopies().isEmpty() || awaitsCompaction()) {
            return null;
        }
        if (awaitsCheckpoint()) {
            return store.tables().checkpoint();
        }
        return store.copier().continueCopying() ? Futures.done() : null;
    }

    private @Nullable CompletableFuture<?> join() {
        return awaitsCompaction() ? null : store.rewrites().step();
    }

    private @Nullable CompletableFuture<?> clear() {
        if (awaitsCheckpoint()) {
            return store.tables().checkpoint();
        }
        boolean cleared = store.extents().continueClearing();
        boolean emptied = store.directories().continueEmptying();
        boolean counted = store.census().continueCounting();
        boolean folded = !awaitsCompaction() && store.directories().continueFolding();
        if (reclaimer.step() || cleared || emptied || counted || folded) {
            compacting.wake();
            return Futures.done();
        }
        return null;
    }

    private @Nullable CompletableFuture<?> compact() {
        boolean beingFreed = store.extents().isClearingAny() || store.catalog().isReclaiming();
        CompletableFuture<?> step = compaction.step(beingFreed);
        stuck = step == null && !beingFreed && store.room().isExhausted();
        return step == null
                ? null
                : step.thenRun(() -> {
                    store.measureDisk();
                    store.segments().prepareSpares(store.room().segmentBudget());
                });
    }

    /** Takes steps, each in a turn of its own, until there is none. */
    private final class Worker {
        private final Supplier<@Nullable CompletableFuture<?>> steps;
        private boolean working;

        Worker(Supplier<@Nullable CompletableFuture<?>> steps) {
            this.steps = steps;
        }

        void wake() {
            if (!working) {
                working = true;
                loop.execute(this::work);
            }
        }

        private void work() {
            CompletableFuture<?> step = null;
            try {
                step = store.problem() == null ? steps.get() : null;
            } catch (RuntimeException e) {
                store.tables().log().fail("Cannot keep up the store", e);
            }
            if (step != null) {
                Futures.always(step, () -> {
                    loop.execute(this::work);
                    progress.raise();
                });
                return;
            }
            working = false;
            // One who waits for another worker's step would wake this one again at once.
            if (!isBehind() && !clearing.working && !compacting.working && !joining.working && !copying.working) {
                progress.raise();
            }
        }
    }
}
