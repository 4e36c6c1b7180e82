package io.flexcache.smb.file.errand;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Request;
import io.flexcache.smb.call.Status;
import io.flexcache.volume.Failure;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The waiting of one request. Only the server's loop may call it, and the futures that it gives complete there. */
public final class Errand {
    /** How long a call is repeated while another site is in its way. It outlasts that site's lease break. */
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    private static final Duration PAUSE = Duration.ofMillis(100);

    private final Loop loop;
    private final @Nullable Request request;
    private final List<CompletableFuture<Void>> waits = new ArrayList<>();
    private @Nullable Status stopped;

    public Errand(Loop loop, @Nullable Request request) {
        this.loop = loop;
        this.request = request;
    }

    /** For work that must be finished whether or not the client still wants it. */
    public Errand unattended() {
        return new Errand(loop, null);
    }

    /** For what is not worth a second try. */
    public Errand impatient() {
        var errand = unattended();
        errand.stop(Status.IO_TIMEOUT);
        return errand;
    }

    /** Makes a call whose future completes on another thread, and repeats it while it fails with {@code TRY_LATER}. */
    public <T> CompletableFuture<T> ask(Supplier<CompletableFuture<T>> call) {
        return ask(call, loop.nanos() + PATIENCE.toNanos());
    }

    private <T> CompletableFuture<T> ask(Supplier<CompletableFuture<T>> call, long deadline) {
        return once(call)
                .exceptionallyCompose(thrown -> Failures.is(thrown, Failure.TRY_LATER) && loop.nanos() - deadline < 0
                        ? await(pause(PAUSE)).thenCompose(_ -> ask(call, deadline))
                        : failedFuture(thrown));
    }

    /** Makes such a call without repeating it. */
    public <T> CompletableFuture<T> once(Supplier<CompletableFuture<T>> call) {
        var here = new CompletableFuture<T>();
        Futures.when(
                Steps.attempt(call),
                value -> loop.execute(() -> here.complete(value)),
                thrown -> loop.execute(() -> here.completeExceptionally(thrown)));
        return here;
    }

    public CompletableFuture<Void> pause(Duration delay) {
        return loop.pause(delay);
    }

    /** Waits for somebody else. The client is told, and may cancel. */
    public CompletableFuture<Void> await(CompletableFuture<?> other) {
        if (stopped != null) {
            return failedFuture(new Refusal(stopped));
        }
        if (other.isDone()) {
            return Futures.completion(other);
        }
        var wait = new CompletableFuture<Void>();
        waits.add(wait);
        Futures.when(other, _ -> wait.complete(null), wait::completeExceptionally);
        if (request != null) {
            request.willWait(() -> stop(Status.CANCELLED));
        }
        return wait.whenComplete((_, _) -> waits.removeIf(CompletableFuture::isDone));
    }

    /** Fails its waits, present and future, with that status. A call that the volume has begun still ends as it will. */
    public void stop(Status why) {
        if (stopped == null) {
            stopped = why;
            List.copyOf(waits).forEach(wait -> wait.completeExceptionally(new Refusal(why)));
        }
    }

    public void requireWanted() {
        if (stopped != null) {
            throw new Refusal(stopped);
        }
    }
}
