package io.flexcache.testkit;

import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;

/** One run of a node, with a clock of its own. Once it is killed none of its tasks runs. */
public final class SimulatedLoop implements Loop {
    private final World world;
    private final double rate;
    private final long start;
    public Duration diskLatency;
    private long wakesAt;
    private long slept;
    private boolean alive = true;

    public SimulatedLoop(World world) {
        this.world = world;
        rate = 0.96 + 0.08 * world.random.nextDouble();
        start = world.random.nextLong();
        diskLatency = Duration.ofMillis(world.any(List.of(1, 20, 200)));
    }

    public void kill() {
        alive = false;
    }

    public boolean isAlive() {
        return alive;
    }

    /** As when its host sleeps: no task runs and the monotonic clock stands still, while the wall clock goes on. */
    public void suspend(long nanos) {
        wakesAt = Math.max(wakesAt, world.now()) + nanos;
        slept += nanos;
    }

    public boolean isAsleep() {
        return world.now() < wakesAt;
    }

    private long awake() {
        return Math.max(world.now(), wakesAt) - slept;
    }

    @Override
    public long nanos() {
        return start + (long) (awake() * rate);
    }

    @Override
    public Instant now() {
        return Instant.ofEpochSecond(1_800_000_000L, (long) (world.now() * rate));
    }

    @Override
    public void execute(Runnable task) {
        at(0, task);
    }

    @Override
    public Timer after(Duration delay, Runnable task) {
        var cancelled = new AtomicBoolean();
        at((long) (delay.toNanos() / rate) + 2, () -> {
            if (!cancelled.get()) {
                task.run();
            }
        });
        return () -> cancelled.set(true);
    }

    @Override
    public <T> CompletableFuture<T> background(Callable<T> work) {
        var result = new CompletableFuture<T>();
        at(world.delay(diskLatency), () -> {
            try {
                Futures.detach(world.blocking(work)
                        .thenAccept(value -> at(world.delay(diskLatency), () -> result.complete(value))));
            } catch (Exception e) {
                execute(() -> result.completeExceptionally(e));
            }
        });
        return result;
    }

    private void at(long nanos, Runnable task) {
        whenAwakeFor(awake() + nanos, task);
    }

    private void whenAwakeFor(long due, Runnable task) {
        world.after(due + slept - world.now(), () -> {
            try {
                if (world.now() < due + slept) {
                    whenAwakeFor(due, task);
                } else if (alive) {
                    task.run();
                }
            } catch (RuntimeException e) {
                Futures.report(e);
            }
        });
    }
}
