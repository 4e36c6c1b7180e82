package io.flexcache.volume.loop;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** A loop on a real thread and the real clocks. Tasks given after it is closed are dropped. */
public final class ThreadLoop implements Loop, AutoCloseable {
    private final ScheduledThreadPoolExecutor thread;
    private final ExecutorService workers;

    public ThreadLoop(String name) {
        thread = new ScheduledThreadPoolExecutor(
                1, Thread.ofPlatform().name(name).daemon().factory(), (task, closed) -> {});
        thread.setRemoveOnCancelPolicy(true);
        thread.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
        // Those who call background() bound how much they ask for at once.
        workers = Executors.newCachedThreadPool(
                Thread.ofPlatform().name(name + "-disk-", 0).daemon().factory());
    }

    @Override
    public long nanos() {
        return System.nanoTime();
    }

    @Override
    public Instant now() {
        return Instant.now();
    }

    @Override
    public void execute(Runnable task) {
        thread.execute(guarded(task));
    }

    @Override
    public Timer after(Duration delay, Runnable task) {
        ScheduledFuture<?> scheduled = thread.schedule(guarded(task), delay.toNanos(), TimeUnit.NANOSECONDS);
        return () -> scheduled.cancel(false);
    }

    @Override
    public <T> CompletableFuture<T> background(Callable<T> work) {
        var result = new CompletableFuture<T>();
        workers.execute(() -> {
            try {
                T value = work.call();
                execute(() -> result.complete(value));
            } catch (Exception e) {
                execute(() -> result.completeExceptionally(e));
            }
        });
        return result;
    }

    /** Runs a step of starting or stopping on the loop, and waits for it. */
    public <T> T await(Supplier<CompletableFuture<T>> work) {
        try {
            return submit(work).join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    /** Returns once no task runs, here or in the background, so that files can be closed. */
    @Override
    public void close() {
        thread.close();
        workers.close();
    }

    private static Runnable guarded(Runnable task) {
        return () -> {
            try {
                task.run();
            } catch (RuntimeException e) {
                Futures.report(e);
            } catch (Error e) {
                Futures.halt(e);
            }
        };
    }
}
