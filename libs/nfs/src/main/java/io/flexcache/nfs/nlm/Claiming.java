package io.flexcache.nfs.nlm;

import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.Grace;
import io.flexcache.nfs.v4.state.Site;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The steps that every lock and share passes before the node decides it. A refusal is a failed future. */
final class Claiming {
    private static final Duration RETRY_PAUSE = Duration.ofMillis(100);

    private final Site site;
    private final Grace grace;
    private final Hosts hosts;

    Claiming(Site site, Grace grace, Hosts hosts) {
        this.site = site;
        this.grace = grace;
        this.hosts = hosts;
    }

    /** Makes a new claim, once {@code admitted} has passed and the host is on record. */
    <T extends @Nullable Object> CompletableFuture<T> fresh(
            Machine machine,
            int state,
            Supplier<CompletableFuture<?>> admitted,
            Function<Host, CompletableFuture<T>> claim) {
        hosts.noteState(machine, state);
        grace.requireOver();
        return admitted.get().thenCompose(_ -> hosts.enter(machine, state)).thenCompose(claim);
    }

    /**
     * Takes a claim back after a restart, whatever the file's permissions have become. Linux gives a lock up if it is told to
     * reclaim it later, so the call waits until the node can decide, and grace with it.
     */
    <T extends @Nullable Object> CompletableFuture<T> again(
            Machine machine, int state, Function<Host, CompletableFuture<T>> claim) {
        hosts.noteState(machine, state);
        Host host = hosts.enterAgain(machine);
        var decided = new CompletableFuture<T>();
        grace.reclaimAsked();
        insist(() -> claim.apply(host), decided);
        return decided.whenComplete((_, _) -> grace.reclaimAnswered());
    }

    private <T extends @Nullable Object> void insist(
            Supplier<CompletableFuture<T>> claim, CompletableFuture<T> decided) {
        var _ = Futures.DONE.thenCompose(_ -> claim.get()).whenComplete((result, thrown) -> {
            if (thrown == null) {
                decided.complete(result);
            } else if (Status.of(thrown) == Status.DELAY) {
                var _ = site.after(RETRY_PAUSE, () -> insist(claim, decided));
            } else {
                decided.completeExceptionally(thrown);
            }
        });
    }
}
