package io.flexcache.volume.loop;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Wakes all who wait for something to have changed, longest waiting first; they look again. Only the loop may call it. */
public final class Signal {
    /** One future for all would wake the newest first, and a stream of newcomers could starve the rest. */
    private List<CompletableFuture<Void>> waiting = new ArrayList<>();

    public CompletableFuture<Void> next() {
        waiting.add(new CompletableFuture<>());
        return waiting.getLast();
    }

    public void raise() {
        if (!waiting.isEmpty()) {
            List<CompletableFuture<Void>> woken = waiting;
            waiting = new ArrayList<>();
            woken.forEach(waiter -> waiter.complete(null));
        }
    }
}
