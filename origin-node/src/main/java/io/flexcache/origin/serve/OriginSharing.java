package io.flexcache.origin.serve;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.origin.change.Orphans;
import io.flexcache.origin.delegation.Access;
import io.flexcache.origin.delegation.ClaimRules;
import io.flexcache.origin.delegation.Gate;
import io.flexcache.peering.PeerId;
import io.flexcache.store.Store;
import io.flexcache.store.sharing.NodeSharing;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.ClientDelegation;
import io.flexcache.volume.sharing.SiteClaims;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** The opens and locks of the origin's own clients. */
public final class OriginSharing extends NodeSharing {
    private final Loop loop;
    private final Store store;
    private final SiteClaims clients;
    private final Gate gate;
    private final ClaimRules rules;
    private final Orphans orphans;

    public OriginSharing(Loop loop, Store store, SiteClaims clients, Gate gate, ClaimRules rules, Orphans orphans) {
        super(loop, store, clients);
        this.loop = loop;
        this.store = store;
        this.clients = clients;
        this.gate = gate;
        this.rules = rules;
        this.orphans = orphans;
    }

    private <T> CompletableFuture<T> gated(Claim claim, Function<Gate.Ticket, CompletableFuture<T>> attempt) {
        return loop.submit(() -> gate.run(PeerId.ORIGIN, claim.owner().client(), attempt));
    }

    @Override
    public CompletableFuture<Void> open(InodeId file, Claim.Open open) {
        if (file.isInSnapshot()) {
            // Nobody can change it, so there is nothing to share.
            return Futures.done();
        }
        return gated(open, ticket -> {
            requireOpenable(file, open);
            rules.require(ticket, file, open);
            requireUndoomed(clients.visible(store.tree().get(file)), open);
            clients.add(file, open);
            return Futures.done();
        });
    }

    @Override
    protected CompletableFuture<Optional<Claim.Lock>> decide(InodeId file, Claim.Lock lock, boolean take) {
        if (file.isInSnapshot()) {
            return completedFuture(Optional.empty());
        }
        return gated(lock, ticket -> {
            requireNoReclaims(lock);
            // A reclaimed lock is in every grant made since it was taken, so nobody need be recalled for it.
            if (!(take && clients.isInGrace())) {
                ClaimRules.needLock(ticket, file, lock);
            }
            displaceSilent(file, lock);

            return completedFuture(settle(file, lock, rules.rivals(PeerId.ORIGIN, file, lock), take));
        });
    }

    @Override
    protected CompletableFuture<Void> released(InodeId file) {
        gate.wake(file);
        orphans.check(file);
        return Futures.done();
    }

    @Override
    protected boolean back(ClientDelegation delegation) {
        InodeId file = delegation.file();
        boolean write = delegation.isWrite();
        return !file.isInSnapshot()
                && gate.isFree(PeerId.ORIGIN, file, write ? Access.CHANGE : Access.READ)
                && ((delegation.isLease() && !write)
                        || gate.isFree(PeerId.ORIGIN, file, write ? Access.EXCLUSIVE_LOCK : Access.SHARED_LOCK))
                && clients.delegate(delegation, rules.foreignTo(PeerId.ORIGIN, file));
    }

    @Override
    protected boolean mayBeOvertaken(InodeId file, List<Claim> released) {
        return false;
    }

    @Override
    protected void graceEnded() {
        // The gate and the orphans look again on their next tick.
    }
}
