package io.flexcache.nfs.v4.state;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.nfs.status.Status;
import java.util.ArrayDeque;
import java.util.LinkedHashSet;
import java.util.Queue;
import java.util.SequencedSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * Keeps an eighth of a session's slots free of changes. One that a cache has sent to its origin is answered only when the
 * link is back, and a client whose slots were all taken so could neither renew, unlock nor return a delegation.
 */
public final class ChangeSlots {
    private static final int KEPT_FREE_ONE_IN = 8;

    private static final class Running {
        final long sinceNanos = System.nanoTime();
    }

    private final Site site;
    private final int most;
    private final SequencedSet<Running> running = new LinkedHashSet<>();

    /** Each of these has one of the other slots. */
    private final Queue<CompletableFuture<Void>> waiting = new ArrayDeque<>();

    ChangeSlots(Site site, int slots) {
        this.site = site;
        most = Math.max(1, slots - Math.ceilDiv(slots, KEPT_FREE_ONE_IN));
    }

    /** Runs the change when it has a place. It gets DELAY if that takes long, and at once while the others are stuck. */
    public <T> CompletableFuture<T> run(Supplier<CompletableFuture<T>> change) {
        if (running.size() < most) {
            return start(change);
        }
        Status.DELAY.raiseIf(System.nanoTime() - running.getFirst().sinceNanos > Site.PATIENCE.toNanos());
        var place = new CompletableFuture<Void>();
        waiting.add(place);
        return site.patiently(place)
                .whenComplete((_, _) -> waiting.removeIf(each -> each == place))
                .thenCompose(_ -> start(change));
    }

    private <T> CompletableFuture<T> start(Supplier<CompletableFuture<T>> change) {
        var entry = new Running();
        running.add(entry);
        return completedFuture(entry).thenCompose(_ -> change.get()).whenComplete((_, _) -> {
            running.remove(entry);
            CompletableFuture<Void> next = waiting.poll();
            if (next != null) {
                next.complete(null);
            }
        });
    }
}
