package io.flexcache.node.metrics;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

/** A node's latest answer to one question, so that a scrape asks once however many figures it reads. */
public final class Recent<T> {
    static final Duration PATIENCE = Duration.ofSeconds(2);
    private static final Duration FRESH_FOR = Duration.ofMillis(500);

    private final Supplier<CompletableFuture<T>> question;
    private Optional<T> answer = Optional.empty();
    private long askedAtNanos = System.nanoTime() - FRESH_FOR.toNanos();

    public Recent(Supplier<CompletableFuture<T>> question) {
        this.question = question;
    }

    /** Nothing if the node failed, or did not answer in time. */
    public synchronized Optional<T> get() {
        if (System.nanoTime() - askedAtNanos >= FRESH_FOR.toNanos()) {
            try {
                answer = Optional.of(question.get().get(PATIENCE.toMillis(), TimeUnit.MILLISECONDS));
            } catch (ExecutionException | TimeoutException _) {
                answer = Optional.empty();
            } catch (InterruptedException _) {
                Thread.currentThread().interrupt();
            }
            askedAtNanos = System.nanoTime();
        }
        return answer;
    }

    /** The next caller asks anew. */
    public synchronized void forget() {
        askedAtNanos = System.nanoTime() - FRESH_FOR.toNanos();
    }
}
