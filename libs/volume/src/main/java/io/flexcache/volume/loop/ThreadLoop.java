package io.flexcache.volume.loop;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/**
 * A loop on real threads and the real clocks. Waking a thread costs more than most tasks do, so a {@link Worker} that
 * finds the loop idle takes the turn itself. Tasks still run one at a time and in order, each seeing all that those
 * before it did. Tasks given after it is closed are dropped.
 */
public final class ThreadLoop implements Loop, AutoCloseable {
    /** Marks a thread that may run the loop's tasks. Nothing may interrupt it, which would close the node's files. */
    public interface Worker {
        /** Has this thread run a task once it is done with what it is doing, or says that it will not. */
        default boolean runNext(Runnable task) {
            return false;
        }
    }

    /** Enough for a request and the steps that it starts. What is left goes to the loop's own thread. */
    private static final int TASKS_PER_VISIT = 4;

    /** Without files tasks are short, and a request has one for each call that it makes at another loop. */
    private static final int SHORT_TASKS_PER_VISIT = 32;

    /** How many tasks the loop's own thread runs before it looks at its timers. */
    private static final int TASKS_PER_SHIFT = 64;

    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();

    /** Whether some thread is running tasks, or is on its way to. */
    private final AtomicBoolean taken = new AtomicBoolean();

    private final CompletableFuture<Void> closed = new CompletableFuture<>();
    private final ScheduledThreadPoolExecutor thread;
    private final ExecutorService workers;
    private final boolean anyThreadMayRun;
    private final Runnable gate;

    public ThreadLoop(String name) {
        this(name, false, () -> {});
    }

    /** For tasks that touch no file, and so may run on any thread that finds the loop idle, even in another loop's task. */
    public static ThreadLoop withoutFiles(String name) {
        return new ThreadLoop(name, true, () -> {});
    }

    /** Each task first passes the gate, which may block. */
    public static ThreadLoop behind(String name, Runnable gate) {
        return new ThreadLoop(name, false, gate);
    }

    private ThreadLoop(String name, boolean anyThreadMayRun, Runnable gate) {
        this.gate = gate;
        this.anyThreadMayRun = anyThreadMayRun;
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
        give(task, anyThreadMayRun || Thread.currentThread() instanceof Worker);
    }

    private void give(Runnable task, boolean mayRunHere) {
        tasks.add(task);
        if (taken.compareAndSet(false, true)) {
            run(!mayRunHere ? 0 : anyThreadMayRun ? SHORT_TASKS_PER_VISIT : TASKS_PER_VISIT);
        }
    }

    /** Call it with the loop taken. It gives the loop up, or hands it on. */
    private void run(int mostTasks) {
        for (int left = mostTasks; ; left--) {
            while (tasks.isEmpty()) {
                taken.set(false);
                if (tasks.isEmpty() || !taken.compareAndSet(false, true)) {
                    return;
                }
            }
            if (left == 0 && !closed.isDone()) {
                thread.execute(() -> run(TASKS_PER_SHIFT));
                return;
            }
            runGuarded(tasks.remove());
        }
    }

    private void runGuarded(Runnable task) {
        try {
            if (!closed.isDone()) {
                gate.run();
                task.run();
            }
        } catch (RuntimeException e) {
            Futures.report(e);
        } catch (Error e) {
            Futures.halt(e);
        }
    }

    @Override
    public Timer after(Duration delay, Runnable task) {
        var cancelled = new AtomicBoolean();
        Runnable unlessCancelled = () -> {
            if (!cancelled.get()) {
                task.run();
            }
        };
        ScheduledFuture<?> scheduled =
                thread.schedule(() -> give(unlessCancelled, true), delay.toNanos(), TimeUnit.NANOSECONDS);
        return () -> {
            cancelled.set(true);
            scheduled.cancel(false);
        };
    }

    @Override
    public <T> CompletableFuture<T> background(Callable<T> work) {
        var result = new CompletableFuture<T>();
        handOver(work, result);
        return result;
    }

    @Override
    public <T> CompletableFuture<T> background(Supplier<Optional<T>> quick, Callable<T> work) {
        var result = new CompletableFuture<T>();
        if (!(Thread.currentThread() instanceof Worker visitor
                && visitor.runNext(() -> attempt(quick, work, result)))) {
            handOver(work, result);
        }
        return result;
    }

    private <T> void attempt(Supplier<Optional<T>> quick, Callable<T> work, CompletableFuture<T> result) {
        Runnable next;
        try {
            Optional<T> value = quick.get();
            next = value.isPresent() ? () -> result.complete(value.get()) : () -> handOver(work, result);
        } catch (RuntimeException e) {
            next = () -> result.completeExceptionally(e);
        } catch (Error e) {
            Futures.halt(e);
            return;
        }
        give(next, true);
    }

    private <T> void handOver(Callable<T> work, CompletableFuture<T> result) {
        workers.execute(() -> {
            try {
                T value = work.call();
                give(() -> result.complete(value), true);
            } catch (Exception e) {
                give(() -> result.completeExceptionally(e), !Thread.interrupted());
            } catch (Error e) {
                Futures.halt(e);
            }
        });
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
        execute(() -> closed.complete(null));
        closed.join();
        thread.close();
        workers.close();
    }
}
