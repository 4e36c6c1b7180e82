package io.flexcache.origin.session;

import io.flexcache.volume.loop.Futures;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * What the origin holds for one lane of one cache, from reading it to handing it to the transport. Requests with large
 * answers start only while there is room, in the order that they came, so a slow or stalled cache costs a bounded amount
 * of memory. The session bounds how many wait. Only the loop may call it.
 */
final class Backlog {
    private final Supplier<CompletableFuture<Void>> drained;
    private final Queue<Runnable> waiting = new ArrayDeque<>();
    private long limitBytes;
    private long readingBytes;
    private long unsentBytes;
    private boolean watching;
    private boolean admitting;

    /** {@code drained} completes when all that was sent before it has left. */
    Backlog(long limitBytes, Supplier<CompletableFuture<Void>> drained) {
        this.limitBytes = limitBytes;
        this.drained = drained;
    }

    void limit(long bytes) {
        limitBytes = bytes;
        admit();
    }

    boolean hasRoom() {
        return readingBytes + unsentBytes < limitBytes;
    }

    <T> CompletableFuture<T> inTurn(Supplier<CompletableFuture<T>> request) {
        var turn = new CompletableFuture<Void>();
        CompletableFuture<T> answered = turn.thenCompose(_ -> request.get());
        waiting.add(() -> turn.complete(null));
        admit();
        return answered;
    }

    /** Counts an answer's bytes until the work that reads and sends it has ended. */
    CompletableFuture<Void> reading(long bytes, CompletableFuture<Void> work) {
        readingBytes += bytes;
        return work.whenComplete((_, _) -> {
            readingBytes -= bytes;
            admit();
        });
    }

    /** Counts a message that has just been sent. */
    void sent(long bytes) {
        unsentBytes += bytes;
        watch();
    }

    /** Small messages are not worth a question each. */
    private void watch() {
        if (!watching && unsentBytes >= limitBytes / 4) {
            watching = true;
            long leaving = unsentBytes;
            Futures.always(drained.get(), () -> {
                watching = false;
                unsentBytes -= leaving;
                watch();
                admit();
            });
        }
    }

    private void admit() {
        if (!admitting) {
            admitting = true;
            while (hasRoom() && !waiting.isEmpty()) {
                waiting.remove().run();
            }
            admitting = false;
            watch();
        }
    }

    void close() {
        waiting.clear();
    }
}
