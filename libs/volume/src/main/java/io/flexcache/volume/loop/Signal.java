package io.flexcache.volume.loop;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Wakes all who wait for something to have changed; they look again. Only the loop may call it. */
public final class Signal {
    private @Nullable CompletableFuture<Void> next;

    public CompletableFuture<Void> next() {
        if (next == null) {
            next = new CompletableFuture<>();
        }
        return next;
    }

    public void raise() {
        CompletableFuture<Void> waiting = next;
        next = null;
        if (waiting != null) {
            waiting.complete(null);
        }
    }
}
