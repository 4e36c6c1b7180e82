package io.flexcache.nfs.v4.state;

import io.flexcache.nfs.export.Handles;
import io.flexcache.nfs.rpc.Transport;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.sharing.Sharing;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.function.Supplier;

/** The node's side of the state, and the event loop's clock. */
public record Site(Sharing sharing, Transport transport, Handles handles, Supplier<Duration> leaseSetting) {
    /** As long as a node lets a request wait. */
    static final Duration PATIENCE = Duration.ofSeconds(5);

    private static final Duration RETRY_PAUSE = Duration.ofSeconds(1);

    private static final int STEPS_PER_LEASE = 30;
    private static final Duration LONGEST_STEP = Duration.ofSeconds(1);

    /** The lease that clients are told of now. */
    public Duration lease() {
        return leaseSetting.get();
    }

    /** What a client's time is counted in. A server that stands still takes no steps, so that costs the client one at most. */
    public Duration step() {
        return Collections.min(List.of(lease().dividedBy(STEPS_PER_LEASE), LONGEST_STEP));
    }

    public <T> CompletableFuture<T> ask(Function<Sharing, CompletableFuture<T>> call) {
        return transport.onLoop(call.apply(sharing));
    }

    /** Asks until the node agrees, for what no client is waiting to repeat. */
    public <T> CompletableFuture<T> insist(Function<Sharing, CompletableFuture<T>> call) {
        var agreed = new CompletableFuture<T>();
        insist(call, agreed);
        return agreed;
    }

    private <T> void insist(Function<Sharing, CompletableFuture<T>> call, CompletableFuture<T> agreed) {
        var _ = ask(call).whenComplete((value, thrown) -> {
            if (thrown == null) {
                agreed.complete(value);
            } else {
                var _ = after(RETRY_PAUSE, () -> insist(call, agreed));
            }
        });
    }

    public Future<?> after(Duration delay, Runnable action) {
        return transport.loop().schedule(action, delay);
    }

    /** The same result, or DELAY if it takes too long. */
    public <T> CompletableFuture<T> patiently(CompletableFuture<T> future) {
        if (future.isDone()) {
            return future;
        }
        CompletableFuture<T> bounded = future.copy();
        Future<?> timer = after(PATIENCE, () -> bounded.completeExceptionally(new NfsException(Status.DELAY)));
        return bounded.whenComplete((_, _) -> timer.cancel(false));
    }
}
