package io.flexcache.nfs.rpc;

import io.flexcache.net.Network;
import io.netty.channel.EventLoop;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/**
 * The event loop that the protocols' state belongs to. It runs one task at a time, on whichever network thread has the work,
 * so that a call is answered without waking another. Tasks keep their order, but new calls and timers may come between. Any thread may call it.
 */
public final class ProtocolLoop implements Executor {
    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
    private final EventLoop anyThread;

    ProtocolLoop(EventLoop anyThread) {
        this.anyThread = anyThread;
    }

    @Override
    public void execute(Runnable task) {
        execute(thread(), task);
    }

    /** Runs the task unless it is cancelled first, by a task of this loop. */
    public Future<?> schedule(Runnable task, Duration delay) {
        var handle = new CompletableFuture<Void>();
        Future<?> timer = thread().schedule(
                        () -> run(() -> {
                            if (!handle.isCancelled()) {
                                task.run();
                            }
                        }),
                        delay.toNanos(),
                        TimeUnit.NANOSECONDS);
        var _ = handle.whenComplete((_, _) -> timer.cancel(false));
        return handle;
    }

    /** Like this loop itself, but it wakes the network thread that asks now, which is likely to send the reply. */
    Executor here() {
        EventLoop thread = thread();
        return task -> execute(thread, task);
    }

    /** For a network thread that is not in a task. */
    synchronized void run(Runnable task) {
        task.run();
    }

    private void execute(EventLoop thread, Runnable task) {
        tasks.add(task);
        thread.execute(this::runAll);
    }

    private synchronized void runAll() {
        for (Runnable task = tasks.poll(); task != null; task = tasks.poll()) {
            task.run();
        }
    }

    private EventLoop thread() {
        EventLoop own = Network.here();
        return own != null && own.parent().equals(anyThread.parent()) ? own : anyThread;
    }
}
