package io.flexcache.testkit;

import io.flexcache.volume.loop.Futures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Simulated time, and the one source of chance. */
public final class World {
    private record Event(long at, long order, Runnable task) {}

    public final Random random;

    /** Whether the sites that are made from now on encrypt their disks. */
    public boolean encrypts;

    /** The size of their segments. Small ones fill and compact often; large ones take the largest writes. */
    public long segmentBytes = 32 << 10;

    private final PriorityQueue<Event> events =
            new PriorityQueue<>(Comparator.comparingLong(Event::at).thenComparingLong(Event::order));
    private final List<String> trace = new ArrayList<>();
    private CompletableFuture<?> blocker = Futures.done();
    private long now;
    private long order;
    private long moments;
    private @Nullable Violation violation;

    public World(long seed) {
        random = new Random(new SplittableRandom(seed).nextLong());
    }

    public long now() {
        return now;
    }

    /** Rises with each call, so that it orders what happens within one instant too. */
    public long moment() {
        return ++moments;
    }

    /** The only method that another thread may call. */
    public synchronized void after(long nanos, Runnable task) {
        events.add(new Event(now + nanos, order++, task));
    }

    /** Stands for a call that blocks: the background work that made it does not end before this does. */
    void blockUntil(CompletableFuture<?> release) {
        blocker = release;
    }

    /** Does the work, and gives its value once nothing blocks it. */
    <T> CompletableFuture<T> blocking(Callable<T> work) throws Exception {
        blocker = Futures.done();
        T value = work.call();
        return blocker.thenApply(_ -> value);
    }

    /** Any time up to the bound, with short ones as likely as long ones. */
    public long delay(Duration most) {
        return 10_000 * Math.round(Math.pow(most.toNanos() / 10_000.0, random.nextDouble()));
    }

    public boolean chance(double probability) {
        return random.nextDouble() < probability;
    }

    public <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** Says whether the condition came true in time. */
    public boolean runUntil(BooleanSupplier condition, Duration most) {
        long end = now + most.toNanos();
        for (int sameInstant = 0; !condition.getAsBoolean(); ) {
            long before = now;
            Event next = advance(end);
            if (next == null) {
                return false;
            }
            sameInstant = next.at == before ? sameInstant + 1 : 0;
            next.task.run();
            require(sameInstant < 200_000, "Waiting ends", () -> "a node spins");
            if (violation != null) {
                throw violation;
            }
        }
        return true;
    }

    private synchronized @Nullable Event advance(long end) {
        Event next = events.isEmpty() || events.peek().at > end ? null : events.remove();
        now = next == null ? end : next.at;
        return next;
    }

    public void run(Duration time) {
        runUntil(() -> false, time);
    }

    /** Runs until the work is done, and throws what it failed with. */
    public <T> T await(CompletableFuture<T> work) {
        require(runUntil(work::isDone, Duration.ofMinutes(2)), "Waiting ends", () -> "a request is never answered");
        finish();
        try {
            return work.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException refusal ? refusal : e;
        }
    }

    /** Fails the world on any fault that the nodes log as unexpected, and keeps the rest off the console. */
    public void watch(Runnable story) {
        Logger log = Logger.getLogger("io.flexcache");
        var watcher = new Handler() {
            @Override
            public void publish(LogRecord record) {
                note(record.getMessage());
                Throwable thrown = record.getThrown();
                if (thrown != null) {
                    require(
                            false,
                            "No fault",
                            () -> thrown + " at "
                                    + Arrays.stream(thrown.getStackTrace())
                                            .limit(12)
                                            .toList());
                }
            }

            @Override
            public void flush() {}

            @Override
            public void close() {}
        };
        log.setUseParentHandlers(false);
        log.addHandler(watcher);
        try {
            story.run();
            finish();
        } finally {
            log.removeHandler(watcher);
            log.setUseParentHandlers(true);
        }
    }

    /** Checks often run inside futures, which would swallow an exception, so the first violation is kept for later. */
    public void require(boolean holds, String promise, Supplier<String> detail) {
        if (!holds && violation == null) {
            String broken = promise + ": " + detail.get();
            violation = new Violation(broken);
            note(broken);
        }
    }

    public void finish() {
        if (violation != null) {
            throw violation;
        }
    }

    public void note(String line) {
        trace.add(now / 1000 + " " + line);
    }

    public List<String> trace() {
        return trace;
    }

    /** A promise that did not hold; the message starts with its name. */
    public static final class Violation extends RuntimeException {
        private static final long serialVersionUID = 1;

        public Violation(String message) {
            super(message);
        }
    }
}
