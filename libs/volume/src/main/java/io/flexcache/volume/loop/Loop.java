package io.flexcache.volume.loop;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/** Runs tasks one at a time, in the order given, though not always on one thread. Any thread may call it. */
public interface Loop extends Executor {
    /** A monotonic clock, in nanoseconds from an arbitrary start. It stands still while the host is suspended. */
    long nanos();

    /** The wall clock, for file times. It may end a lease early, and never prolongs one. */
    Instant now();

    Timer after(Duration delay, Runnable task);

    /** Runs work that may block on another thread, and completes the future on the loop. */
    <T> CompletableFuture<T> background(Callable<T> work);

    /**
     * Like {@link #background(Callable)}, but a thread that is only visiting the loop first tries {@code quick} itself, once
     * it has left. That must not block, and gives nothing if it would have to.
     */
    default <T> CompletableFuture<T> background(Supplier<Optional<T>> quick, Callable<T> work) {
        return background(work);
    }

    /** A task that has not run yet. */
    interface Timer {
        void cancel();
    }

    default CompletableFuture<Void> pause(Duration delay) {
        var over = new CompletableFuture<Void>();
        after(delay, () -> over.complete(null));
        return over;
    }

    default void every(Duration period, Runnable task) {
        after(period, () -> {
            every(period, task);
            task.run();
        });
    }

    /** Starts asynchronous work on the loop, from any thread. */
    default <T> CompletableFuture<T> submit(Supplier<CompletableFuture<T>> work) {
        var result = new CompletableFuture<T>();
        execute(() -> {
            try {
                Futures.forward(work.get(), result);
            } catch (RuntimeException e) {
                Futures.fail(result, e);
            }
        });
        return result;
    }

    /** Computes a value on the loop, from any thread. */
    default <T> CompletableFuture<T> call(Supplier<T> work) {
        return submit(() -> completedFuture(work.get()));
    }
}
