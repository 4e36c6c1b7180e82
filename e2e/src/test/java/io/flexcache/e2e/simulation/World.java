package io.flexcache.e2e.simulation;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Simulated time, and the one source of chance. */
final class World {
    private record Event(long at, long order, Runnable task) {}

    final Random random;

    /** Whether the sites that are made from now on encrypt their disks. */
    boolean encrypts;

    /** The size of their segments. Small ones fill and compact often; large ones take the largest writes. */
    long segmentBytes = 32 << 10;

    private final PriorityQueue<Event> events =
            new PriorityQueue<>(Comparator.comparingLong(Event::at).thenComparingLong(Event::order));
    private final List<String> trace = new ArrayList<>();
    private long now;
    private long order;
    private long moments;
    private Violation violation;

    World(long seed) {
        random = new Random(new SplittableRandom(seed).nextLong());
    }

    long now() {
        return now;
    }

    /** Rises with each call, so that it orders what happens within one instant too. */
    long moment() {
        return ++moments;
    }

    /** The only method that another thread may call. */
    synchronized void after(long nanos, Runnable task) {
        events.add(new Event(now + nanos, order++, task));
    }

    /** Any time up to the bound, with short ones as likely as long ones. */
    long delay(Duration most) {
        return 10_000 * Math.round(Math.pow(most.toNanos() / 10_000.0, random.nextDouble()));
    }

    boolean chance(double probability) {
        return random.nextDouble() < probability;
    }

    <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** Says whether the condition came true in time. */
    boolean runUntil(BooleanSupplier condition, Duration most) {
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

    private synchronized Event advance(long end) {
        Event next = events.isEmpty() || events.peek().at > end ? null : events.remove();
        now = next == null ? end : next.at;
        return next;
    }

    void run(Duration time) {
        runUntil(() -> false, time);
    }

    /** Checks often run inside futures, which would swallow an exception, so the first violation is kept for later. */
    void require(boolean holds, String promise, Supplier<String> detail) {
        if (!holds && violation == null) {
            violation = new Violation(promise + ": " + detail.get());
            note(violation.getMessage());
        }
    }

    void finish() {
        if (violation != null) {
            throw violation;
        }
    }

    void note(String line) {
        trace.add(now / 1000 + " " + line);
    }

    List<String> trace() {
        return trace;
    }

    /** A promise that did not hold; the message starts with its name. */
    static final class Violation extends RuntimeException {
        Violation(String message) {
            super(message);
        }
    }
}
