package io.flexcache.peering;

import io.flexcache.volume.loop.Futures;
import java.util.ArrayDeque;
import java.util.EnumMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Sends messages in order on each lane, each only once what it speaks of is durable. Only the loop may call it. */
public final class Outbox<M> {
    private record Held(CompletableFuture<?> durable, Runnable step) {}

    private final Link<M> link;
    private final Consumer<Throwable> failed;
    private final Map<Lane, Queue<Held>> lanes = new EnumMap<>(Lane.class);

    /** {@code failed} hears of a sync that failed; nothing follows on that lane. */
    public Outbox(Link<M> link, Consumer<Throwable> failed) {
        this.link = link;
        this.failed = failed;
    }

    public void send(Lane lane, CompletableFuture<?> durable, Supplier<M> message) {
        hold(lane, durable, () -> link.send(lane, message.get()));
    }

    /** Like {@link Link#drained}, for what is held here too. */
    public CompletableFuture<Void> drained(Lane lane) {
        var drained = new CompletableFuture<Void>();
        hold(lane, Futures.done(), () -> Futures.forward(link.drained(lane), drained));
        return drained;
    }

    private void hold(Lane lane, CompletableFuture<?> durable, Runnable step) {
        Queue<Held> queue = lanes.computeIfAbsent(lane, key -> new ArrayDeque<>());
        queue.add(new Held(durable, step));
        Futures.when(durable, done -> release(queue), failed);
    }

    private static void release(Queue<Held> queue) {
        while (!queue.isEmpty() && queue.element().durable.state() == Future.State.SUCCESS) {
            queue.remove().step.run();
        }
    }
}
