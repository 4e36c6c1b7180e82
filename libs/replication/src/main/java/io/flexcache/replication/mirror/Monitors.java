package io.flexcache.replication.mirror;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Waiting on a monitor that the caller holds. Nothing interrupts a replica's threads, since that would close its files. */
public final class Monitors {
    private Monitors() {}

    public static void await(Object monitor, BooleanSupplier condition) {
        var _ = await(monitor, condition, Duration.ofDays(36_500));
    }

    /** Says whether it came true in time. */
    public static boolean await(Object monitor, BooleanSupplier condition, Duration patience) {
        long end = System.nanoTime() + patience.toNanos();
        boolean interrupted = false;
        try {
            while (!condition.getAsBoolean()) {
                long left = end - System.nanoTime();
                if (left <= 0) {
                    return false;
                }
                try {
                    TimeUnit.NANOSECONDS.timedWait(monitor, left);
                } catch (InterruptedException _) {
                    interrupted = true;
                }
            }
            return true;
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** Runs work that may hang or fail on a thread of its own, and waits so long at most. */
    public static void attempt(Runnable work, Duration patience) {
        CompletableFuture.runAsync(work, task -> Thread.ofPlatform().daemon().start(task))
                .exceptionally(_ -> null)
                .completeOnTimeout(null, patience.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }

    /** It needs no monitor. */
    public static void pause(Duration time) {
        var own = new Object();
        synchronized (own) {
            var _ = await(own, () -> false, time);
        }
    }
}
