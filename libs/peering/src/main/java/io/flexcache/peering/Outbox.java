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
    private record Held<M>(CompletableFuture<?> durable, Supplier<M> message) {}

    private final Link<M> link;
    private final Consumer<Throwable> failed;
    private final Map<Lane, Queue<Held<M>>> lanes = new EnumMap<>(Lane.class);

    /** {@code failed} hears of a sync that failed; nothing follows on that lane. */
    public Outbox(Link<M> link, Consumer<Throwable> failed) {
        this.link = link;
        this.failed = failed;
    }

    public void send(Lane lane, CompletableFuture<?> durable, Supplier<M> message) {
        Queue<Held<M>> queue = lanes.computeIfAbsent(lane, key -> new ArrayDeque<>());
        queue.add(new Held<>(durable, message));
        Futures.when(durable, done -> release(lane, queue), failed);
    }

    private void release(Lane lane, Queue<Held<M>> queue) {
        while (!queue.isEmpty() && queue.element().durable.state() == Future.State.SUCCESS) {
            link.send(lane, queue.remove().message.get());
        }
    }
}
