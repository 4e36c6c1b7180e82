package io.flexcache.nfs.v4.state;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs the actions that share a key one after another, in the order in which they came. */
public final class Turns<K> {
    private final Map<K, Queue<Runnable>> waiting = new HashMap<>();
    private final Executor loop;

    public Turns(Executor loop) {
        this.loop = loop;
    }

    public <T extends @Nullable Object> CompletableFuture<T> take(K key, Supplier<CompletableFuture<T>> action) {
        var turn = new CompletableFuture<Boolean>();
        Queue<Runnable> queue = waiting.get(key);
        if (queue == null) {
            waiting.put(key, new ArrayDeque<>(0));
            turn.complete(true);
        } else {
            queue.add(() -> turn.complete(true));
        }
        return turn.thenCompose(_ -> action.get()).whenComplete((_, _) -> pass(key));
    }

    private void pass(K key) {
        Runnable next = requireNonNull(waiting.get(key)).poll();
        if (next == null) {
            waiting.remove(key);
        } else {
            loop.execute(next);
        }
    }
}
