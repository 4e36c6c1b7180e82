package io.flexcache.e2e.node;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Polling, for code that runs outside tests too. */
public final class Waiting {
    private static final Duration PERIOD = Duration.ofMillis(100);

    private Waiting() {}

    public static void until(Duration patience, BooleanSupplier done, Supplier<String> failure) {
        long start = System.nanoTime();
        while (!done.getAsBoolean()) {
            if (System.nanoTime() - start > patience.toNanos()) {
                throw new IllegalStateException(failure.get());
            }
            pause();
        }
    }

    public static void pause() {
        LockSupport.parkNanos(PERIOD.toNanos());
    }
}
