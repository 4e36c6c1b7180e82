package io.flexcache.command;

import io.flexcache.admin.text.Durations;
import io.flexcache.volume.UserError;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Waits for long work, and reports on it meanwhile. */
public final class Progress {
    private static final Duration REPORT_PERIOD = Duration.ofSeconds(2);
    private static final Duration POLL_PERIOD = Duration.ofMillis(200);

    private Progress() {}

    public static void await(String what, @Nullable String timeout, Runnable work, Runnable report) {
        long leftMillis =
                timeout == null ? Long.MAX_VALUE : Durations.parse(timeout).toMillis();
        var done = CompletableFuture.runAsync(work, Thread::startVirtualThread);
        for (; leftMillis > 0; leftMillis -= REPORT_PERIOD.toMillis()) {
            try {
                done.get(Math.min(leftMillis, REPORT_PERIOD.toMillis()), TimeUnit.MILLISECONDS);
                return;
            } catch (TimeoutException _) {
                report.run();
            } catch (ExecutionException e) {
                throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
            } catch (InterruptedException _) {
                Thread.currentThread().interrupt();
                break;
            }
        }
        throw new UserError("the %s did not finish within %s; the node goes on with it".formatted(what, timeout));
    }

    public static void poll(BooleanSupplier done) {
        while (!done.getAsBoolean()) {
            LockSupport.parkNanos(POLL_PERIOD.toNanos());
        }
    }
}
