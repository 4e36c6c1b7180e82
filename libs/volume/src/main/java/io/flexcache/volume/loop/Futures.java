package io.flexcache.volume.loop;

import io.flexcache.volume.UserError;
import io.flexcache.volume.VolumeException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Ways to end a chain of futures so that no fault goes unseen. */
public final class Futures {
    private static final Logger LOG = Logger.getLogger(Futures.class.getName());

    private Futures() {}

    public static CompletableFuture<Void> done() {
        return CompletableFuture.allOf();
    }

    /** Drops a future's value. */
    public static CompletableFuture<Void> completion(CompletableFuture<?> future) {
        return future.thenRun(() -> {});
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The one place where a chain ends.
    public static <T> void when(CompletableFuture<T> future, Consumer<T> succeeded, Consumer<Throwable> failed) {
        future.whenComplete((value, thrown) -> {
            try {
                if (thrown == null) {
                    succeeded.accept(value);
                } else {
                    failed.accept(cause(thrown));
                }
            } catch (RuntimeException e) {
                report(e);
            } catch (VirtualMachineError e) {
                halt(e);
            }
        });
    }

    /** Runs the task however the future ends. */
    public static void always(CompletableFuture<?> future, Runnable task) {
        when(future, value -> task.run(), thrown -> {
            report(thrown);
            task.run();
        });
    }

    /** Lets work go on that nobody waits for. */
    public static void detach(CompletableFuture<?> future) {
        always(future, () -> {});
    }

    public static <T> void forward(CompletableFuture<T> from, CompletableFuture<T> to) {
        when(from, to::complete, thrown -> fail(to, thrown));
    }

    public static void fail(CompletableFuture<?> future, Throwable thrown) {
        report(thrown);
        future.completeExceptionally(thrown);
    }

    public static Throwable cause(Throwable thrown) {
        return thrown instanceof CompletionException && thrown.getCause() != null ? thrown.getCause() : thrown;
    }

    /** Ends the process: what is in memory can no longer be trusted, and what is on disk can. */
    static void halt(Error error) {
        report(error);
        Runtime.getRuntime().halt(70);
    }

    /** Logs anything but an ordinary refusal. */
    public static void report(Throwable thrown) {
        if (!(thrown instanceof VolumeException || thrown instanceof UserError)) {
            LOG.log(Level.SEVERE, "Unexpected fault", thrown);
        }
    }
}
