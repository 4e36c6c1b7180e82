package io.flexcache.cache.prepopulate;

import io.flexcache.cache.link.OriginLink;
import io.flexcache.store.Store;
import io.flexcache.volume.Failure;
import io.flexcache.volume.UserError;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Runs the steps of a walk, many at once and the newest first, until one fails or none is left. Only the loop may call it. */
final class Steps {
    private static final int MAX_RUNNING = 256;

    /** Beyond this they run one at a time, depth first, which adds at most a page for each level of the tree. */
    private static final int MANY_WAITING = 65_536;

    private static final int PER_TURN = 32;
    private static final Duration POLL = Duration.ofMillis(50);
    private static final Duration RETRY = Duration.ofMillis(200);

    private final Loop loop;
    private final Store store;
    private final OriginLink link;
    private final BooleanSupplier mayStart;
    private final Deque<Supplier<CompletableFuture<?>>> waiting = new ArrayDeque<>();
    private final CompletableFuture<Void> ended = new CompletableFuture<>();
    private int running;
    private boolean scheduled;
    private boolean polling;

    Steps(Loop loop, Store store, OriginLink link, BooleanSupplier mayStart) {
        this.loop = loop;
        this.store = store;
        this.link = link;
        this.mayStart = mayStart;
    }

    void add(Supplier<CompletableFuture<?>> step) {
        waiting.push(step);
    }

    CompletableFuture<Void> run() {
        schedule();
        return ended;
    }

    void fail(Throwable cause) {
        waiting.clear();
        ended.completeExceptionally(cause);
    }

    /** Repeats an attempt for as long as the origin, or a file's holder, makes it wait. */
    <T> CompletableFuture<T> insist(Supplier<CompletableFuture<T>> attempt) {
        return Attempts.untilDone(loop, () -> {
                    if (ended.isDone()) {
                        throw new UserError("The walk has ended.");
                    }
                    link.requireAskable();
                    return attempt.get();
                })
                .exceptionallyCompose(thrown -> VolumeException.failureOf(thrown) == Failure.TRY_LATER
                        ? loop.pause(RETRY).thenCompose(_ -> insist(attempt))
                        : CompletableFuture.failedFuture(thrown));
    }

    boolean isLinkUp() {
        return link.isUp();
    }

    private void schedule() {
        if (!scheduled) {
            scheduled = true;
            loop.execute(this::advance);
        }
    }

    private void advance() {
        scheduled = false;
        if (store.problem() != null) {
            fail(new Stop("DiskProblem", "The cache cannot store anything: " + store.problem()));
        }
        for (int started = 0;
                !ended.isDone() && !waiting.isEmpty() && running < (waiting.size() > MANY_WAITING ? 1 : MAX_RUNNING);
                started++) {
            if (started == PER_TURN) {
                schedule();
                return;
            }
            if (!mayStart.getAsBoolean()) {
                poll();
                return;
            }
            start(waiting.pop());
        }
        if (running == 0 && waiting.isEmpty()) {
            ended.complete(null);
        }
    }

    private void poll() {
        if (!polling) {
            polling = true;
            loop.after(POLL, () -> {
                polling = false;
                schedule();
            });
        }
    }

    private void start(Supplier<CompletableFuture<?>> step) {
        running++;
        Futures.when(Futures.done().thenCompose(_ -> step.get()), _ -> finished(), thrown -> {
            // What was removed meanwhile need not be fetched.
            if (VolumeException.failureOf(thrown) != Failure.STALE) {
                fail(thrown);
            }
            finished();
        });
    }

    private void finished() {
        running--;
        schedule();
    }
}
