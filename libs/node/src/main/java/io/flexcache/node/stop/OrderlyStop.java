package io.flexcache.node.stop;

import io.flexcache.admin.text.Counts;
import io.flexcache.admin.text.Durations;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntSupplier;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * One stop. The node goes on serving while it flushes and waits for those who use it; then it recalls what its clients
 * hold, closes its servers and gives back what it holds itself. One thread calls {@link #run}, and any thread the rest.
 */
public final class OrderlyStop {
    private static final Logger LOG = Logger.getLogger(OrderlyStop.class.getName());
    private static final Duration POLL = Duration.ofMillis(100);
    private static final Duration REPORT_PERIOD = Duration.ofSeconds(5);

    /** A client that unmounts, or a cache that dials again, closes one connection just before it opens the next. */
    private static final Duration QUIET = Duration.ofSeconds(1);

    /** Whoever releases a node may do so just before the signal, but a release must not decide some later stop. */
    private static final Duration RELEASE_MEMORY = Duration.ofSeconds(10);

    private static final Duration FLUSH_IF_COMING_BACK = Duration.ofSeconds(20);
    private static final Duration RECALL_PATIENCE = Duration.ofSeconds(2);
    private static final Duration HAND_BACK_PATIENCE = Duration.ofSeconds(5);
    private static final Duration LAST_WORD_PATIENCE = Duration.ofSeconds(1);

    /** The end of the timeout is kept for the last steps: this much, or a tenth if that is less. */
    private static final Duration RESERVE = Duration.ofSeconds(2);

    /** A timeout of zero is a stop at once. */
    public record Terms(Duration timeout, boolean awaitsClients) {}

    /** One protocol's server. */
    public record Clients(String protocol, IntSupplier connections, Runnable disconnect) {}

    /** A monotonic clock, and a way to let time pass on it. */
    public record Clock(LongSupplier nanos, LongConsumer pause) {
        public static final Clock REAL = new Clock(System::nanoTime, LockSupport::parkNanos);
    }

    private record Release(boolean comesBack, long at) {}

    private final Terms terms;
    private final Departure node;
    private final List<Clients> clients;
    private final Clock clock;
    private @Nullable Release release;
    private volatile @Nullable String awaited;

    public OrderlyStop(Terms terms, Departure node, List<Clients> clients, Clock clock) {
        this.terms = terms;
        this.node = node;
        this.clients = clients;
        this.clock = clock;
    }

    /** What the stop waits for, or null before it has begun. */
    public @Nullable String awaited() {
        return awaited;
    }

    /** Ends the wait for clients and caches. Saying the same again does not give the flush more time. */
    public synchronized void release(boolean comesBack) {
        if (awaited == null || release == null || release.comesBack != comesBack) {
            release = new Release(comesBack, now());
        }
    }

    private synchronized @Nullable Release released() {
        return release;
    }

    private synchronized void begin() {
        awaited = "Starting to stop.";
        if (release != null) {
            release = hasPassed(RELEASE_MEMORY, release.at) ? null : new Release(release.comesBack, now());
        }
    }

    /** Returns when the node may be closed. */
    public void run() {
        begin();
        long timeout = terms.timeout.toNanos();
        long deadline = now() + timeout;
        if (timeout > 0) {
            LOG.info("Stopping within " + Durations.format(terms.timeout));
            serveUntilUnneeded(deadline - Math.min(RESERVE.toNanos(), timeout / 10));
            awaited = "Giving back its delegations.";
            answer(node.recallFromClients(), Math.min(RECALL_PATIENCE.toNanos(), (deadline - now()) / 2));
            // The answer to a client's last return is still on its way out.
            clock.pause.accept(POLL.toNanos());
            clients.forEach(server -> server.disconnect.run());
            answer(node.handBack(), Math.min(HAND_BACK_PATIENCE.toNanos(), deadline - now()));
        }
        awaited = "Closing its data folder.";
        answer(node.leftBehind(), LAST_WORD_PATIENCE.toNanos())
                .flatMap(left -> left)
                .ifPresent(LOG::warning);
    }

    private void serveUntilUnneeded(long deadline) {
        long usedAt = now();
        long reportedAt = now() - REPORT_PERIOD.toNanos();
        while (deadline - now() > 0) {
            List<String> waits = new ArrayList<>();
            Release given = released();
            if (given == null || !given.comesBack || !hasPassed(FLUSH_IF_COMING_BACK, given.at)) {
                answer(node.drain(), deadline - now()).flatMap(left -> left).ifPresent(waits::add);
            }
            if (terms.awaitsClients && given == null) {
                List<String> users = users(deadline);
                if (!users.isEmpty()) {
                    usedAt = now();
                    waits.add("Waiting for %s to close.".formatted(String.join(" and ", users)));
                } else if (!hasPassed(QUIET, usedAt)) {
                    waits.add("Waiting a second for any client that connects again.");
                }
            }
            if (waits.isEmpty()) {
                return;
            }
            awaited = String.join(" ", waits);
            if (hasPassed(REPORT_PERIOD, reportedAt)) {
                reportedAt = now();
                LOG.info(awaited);
            }
            clock.pause.accept(Math.min(POLL.toNanos(), deadline - now()));
        }
        LOG.warning("The stop timeout of %s cuts this short: %s".formatted(Durations.format(terms.timeout), awaited));
    }

    private List<String> users(long deadline) {
        List<String> users = new ArrayList<>();
        for (Clients server : clients) {
            count(server.connections.getAsInt(), server.protocol + " connection")
                    .ifPresent(users::add);
        }
        answer(node.connectedCaches(), deadline - now())
                .flatMap(caches -> count(caches, "cache connection"))
                .ifPresent(users::add);
        return users;
    }

    private static Optional<String> count(long number, String thing) {
        return number == 0 ? Optional.empty() : Optional.of(Counts.of(number, thing));
    }

    /** Nothing if the step fails or takes too long, since the stop must go on either way. */
    private static <T> Optional<T> answer(CompletableFuture<T> step, long patienceNanos) {
        try {
            return Optional.ofNullable(step.get(patienceNanos, TimeUnit.NANOSECONDS));
        } catch (ExecutionException e) {
            LOG.warning("A step of the stop failed: " + e.getCause());
        } catch (TimeoutException _) {
            LOG.warning("A step of the stop took too long, and is left unfinished");
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
        return Optional.empty();
    }

    private boolean hasPassed(Duration time, long since) {
        return now() - since >= time.toNanos();
    }

    private long now() {
        return clock.nanos.getAsLong();
    }
}
