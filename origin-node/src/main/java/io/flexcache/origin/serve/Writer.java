package io.flexcache.origin.serve;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.origin.change.Changes;
import io.flexcache.origin.change.Orphans;
import io.flexcache.origin.delegation.Gate;
import io.flexcache.origin.delegation.Grants;
import io.flexcache.peering.PeerId;
import io.flexcache.store.Store;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Copy;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.change.Plan;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.sharing.SiteClaims;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;

/** Makes the changes of the origin's own clients. Any thread may call it. */
public final class Writer {

    private final Loop loop;
    private final Store store;
    private final SiteClaims clients;
    private final Gate gate;
    private final Grants grants;
    private final Changes changes;
    private final Orphans orphans;

    public Writer(
            Loop loop, Store store, SiteClaims clients, Gate gate, Grants grants, Changes changes, Orphans orphans) {
        this.loop = loop;
        this.store = store;
        this.clients = clients;
        this.gate = gate;
        this.grants = grants;
        this.changes = changes;
        this.orphans = orphans;
    }

    CompletableFuture<Outcome> mutate(Caller caller, Mutation mutation) {
        return mutate(
                caller,
                mutation,
                caller.terms().allowUnstable(mutation) ? CompletableFuture::completedFuture : this::synced);
    }

    private CompletableFuture<Outcome> mutate(
            Caller caller, Mutation mutation, Function<Outcome, CompletableFuture<Outcome>> finish) {
        Supplier<CompletableFuture<Outcome>> change =
                () -> change(caller, ticket -> changes.plan(ticket, caller, mutation, clients::visible), finish);
        return mutation instanceof Mutation.Write write
                ? store.duplicates().hashedAhead(write.offset(), write.data(), change)
                : change.get();
    }

    CompletableFuture<Copy.Result> copy(Caller caller, Copy copy) {
        return change(caller, ticket -> changes.plan(ticket, caller, copy, clients::visible), this::synced)
                .thenApply(copy::done);
    }

    private CompletableFuture<Outcome> synced(Outcome outcome) {
        return store.visibility().syncMutation().thenApply(_ -> outcome.asStable());
    }

    CompletableFuture<Outcome> writeUnstable(Caller caller, Mutation.Write write) {
        return mutate(caller, write, CompletableFuture::completedFuture);
    }

    private CompletableFuture<Outcome> change(
            Caller caller,
            Function<Gate.Ticket, Changes.Admitted> planning,
            Function<Outcome, CompletableFuture<Outcome>> finish) {
        return loop.submit(() -> gate.run(PeerId.ORIGIN, caller.client(), ticket -> {
                    Changes.Admitted admitted = planning.apply(ticket);
                    Plan plan = admitted.plan();
                    if (plan.effects().isEmpty()) {
                        return store.visibility()
                                .settled(completedFuture(plan.outcome().asStable()));
                    }
                    clients.requireRoomFor(caller);
                    changes.apply(PeerId.ORIGIN, caller, admitted, () -> {});
                    clients.opened(caller, plan.outcome());
                    for (InodeId changed : plan.changed()) {
                        grants.used(PeerId.ORIGIN, changed);
                        orphans.check(changed);
                    }
                    return finish.apply(plan.outcome());
                })
                .exceptionallyCompose(refusal -> store.visibility().settled(failedFuture(refusal))));
    }

    CompletableFuture<Void> commit() {
        return loop.submit(store::sync);
    }
}
