package io.flexcache.smb.file.errand;

import io.flexcache.volume.loop.Loop;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Runs asynchronous work one piece at a time for each key, in order. Only the server's loop may call it. */
public final class Turns<K> {
    private final Loop loop;
    private final Map<K, CompletableFuture<Void>> lastInLine = new HashMap<>();

    public Turns(Loop loop) {
        this.loop = loop;
    }

    /** The work must not wait for a client, whose answer may need a turn too. */
    public <T> CompletableFuture<T> take(K key, Supplier<CompletableFuture<T>> work) {
        var over = new CompletableFuture<Void>();
        CompletableFuture<Void> before = lastInLine.put(key, over);
        CompletableFuture<T> result = before == null ? Steps.attempt(work) : before.thenCompose(_ -> work.get());
        return result.whenComplete((_, _) -> {
            if (!lastInLine.remove(key, over)) {
                // In a task of its own, so that this reply goes first and a long line does not deepen the stack.
                loop.execute(() -> over.complete(null));
            }
        });
    }
}
