package io.flexcache.smb.file.errand;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Status;
import io.flexcache.volume.Failure;
import io.flexcache.volume.loop.Futures;
import java.util.Collection;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;

/** Ways to join the steps of a request. */
public final class Steps {
    private Steps() {}

    /** Turns what the step throws into a failed future. */
    public static <T> CompletableFuture<T> attempt(Supplier<CompletableFuture<T>> step) {
        try {
            return step.get();
        } catch (RuntimeException e) {
            return failedFuture(e);
        }
    }

    public static CompletableFuture<Void> all(Collection<? extends CompletableFuture<?>> futures) {
        return CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new));
    }

    /** Takes the step for one item after another, until one fails. */
    public static <T> CompletableFuture<Void> each(Iterable<T> items, Function<T, CompletableFuture<?>> step) {
        CompletableFuture<Void> done = Futures.done();
        for (T item : items) {
            done = done.thenCompose(_ -> Futures.completion(step.apply(item)));
        }
        return done;
    }

    /** Gives nothing in place of those failures. */
    public static <T> CompletableFuture<Optional<T>> unless(CompletableFuture<T> future, Failure... expected) {
        return future.thenApply(Optional::of)
                .exceptionallyCompose(thrown ->
                        Failures.is(thrown, expected) ? completedFuture(Optional.empty()) : failedFuture(thrown));
    }

    /** Gives those failures a status of the caller's choosing. */
    public static <T> CompletableFuture<T> meaning(CompletableFuture<T> future, Status status, Failure... failures) {
        return future.exceptionallyCompose(
                thrown -> failedFuture(Failures.is(thrown, failures) ? new Refusal(status) : thrown));
    }

    /** Undoes something if the future fails, and then fails likewise. */
    public static <T> CompletableFuture<T> orUndo(CompletableFuture<T> future, Supplier<CompletableFuture<?>> undo) {
        return future.exceptionallyCompose(thrown -> quietly(undo.get()).thenCompose(_ -> failedFuture(thrown)));
    }

    /** Completes when the future does, whose failure is nobody's answer. A fault is still logged. */
    public static CompletableFuture<Void> quietly(CompletableFuture<?> future) {
        return Futures.completion(future).exceptionally(thrown -> {
            if (!(Futures.cause(thrown) instanceof Refusal)) {
                Futures.report(Futures.cause(thrown));
            }
            return null;
        });
    }
}
