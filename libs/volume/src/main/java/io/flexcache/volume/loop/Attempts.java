package io.flexcache.volume.loop;

import io.flexcache.volume.Failure;
import io.flexcache.volume.VolumeException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Repeats an attempt each time that it throws {@link NotYet}. Only the loop may call it. */
public final class Attempts<T> {
    /** How long a client's request waits before the client is told to ask again. */
    public static final Duration PATIENCE = Duration.ofSeconds(5);

    private final Loop loop;
    private final @Nullable Duration patience;
    private final Supplier<CompletableFuture<T>> attempt;
    private final CompletableFuture<T> result = new CompletableFuture<>();
    private Loop.@Nullable Timer deadline;

    private Attempts(Loop loop, @Nullable Duration patience, Supplier<CompletableFuture<T>> attempt) {
        this.loop = loop;
        this.patience = patience;
        this.attempt = attempt;
    }

    /** Fails with {@code TRY_LATER} if no attempt has gone through in time. One that has is never cut short. */
    public static <T> CompletableFuture<T> patiently(Loop loop, Supplier<CompletableFuture<T>> attempt) {
        return new Attempts<>(loop, PATIENCE, attempt).start();
    }

    /** Waits for as long as it takes. */
    public static <T> CompletableFuture<T> untilDone(Loop loop, Supplier<CompletableFuture<T>> attempt) {
        return new Attempts<>(loop, null, attempt).start();
    }

    private CompletableFuture<T> start() {
        again();
        return result;
    }

    private void again() {
        if (result.isDone()) {
            return;
        }
        try {
            CompletableFuture<T> underWay = attempt.get();
            stopWaiting();
            Futures.forward(underWay, result);
        } catch (NotYet notYet) {
            if (deadline == null && patience != null) {
                deadline = loop.after(patience, () -> fail(new VolumeException(Failure.TRY_LATER)));
            }
            Futures.when(notYet.until(), ignored -> again(), this::fail);
        } catch (RuntimeException e) {
            fail(e);
        }
    }

    private void fail(Throwable thrown) {
        stopWaiting();
        Futures.fail(result, thrown);
    }

    private void stopWaiting() {
        if (deadline != null) {
            deadline.cancel();
        }
    }
}
