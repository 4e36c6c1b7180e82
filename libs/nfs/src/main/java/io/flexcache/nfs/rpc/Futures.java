package io.flexcache.nfs.rpc;

import static java.util.concurrent.CompletableFuture.failedFuture;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;

/** What {@link CompletableFuture} lacks for treating a refusal alike whether it comes at once or later. */
public final class Futures {
    public static final CompletableFuture<Void> DONE = CompletableFuture.allOf();

    private Futures() {}

    /** Turns an exception that the action throws into a failed future. */
    public static CompletableFuture<?> attempt(Supplier<? extends CompletableFuture<?>> action) {
        try {
            return action.get();
        } catch (RuntimeException thrown) {
            return failedFuture(thrown);
        }
    }

    public static Throwable cause(Throwable thrown) {
        return thrown instanceof CompletionException && thrown.getCause() != null ? thrown.getCause() : thrown;
    }
}
