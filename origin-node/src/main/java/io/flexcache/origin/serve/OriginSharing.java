package io.flexcache.origin.serve;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.origin.Origin;
import io.flexcache.origin.delegation.Access;
import io.flexcache.origin.delegation.Gate;
import io.flexcache.origin.delegation.RecordedClaims;
import io.flexcache.peering.PeerId;
import io.flexcache.store.NodeSharing;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Claims;
import io.flexcache.volume.sharing.ClientDelegation;
import io.flexcache.volume.sharing.SiteClaims;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** The opens and locks of the origin's own clients, and the rules that the origin applies to any site's. */
public final class OriginSharing extends NodeSharing {
    private final Origin origin;
    private final SiteClaims clients;

    OriginSharing(Origin origin) {
        super(origin.loop(), origin.store(), origin.clients());
        this.origin = origin;
        clients = origin.clients();
    }

    /**
     * An open that denies others must know of every site's opens, so it recalls the readers, who hand theirs over.
     * A reclaimed lock recalls nobody, or two sites in grace could wait for each other.
     */
    public static void decideClaim(
            Gate.Ticket ticket, RecordedClaims claims, SilentHolders silent, InodeId file, Claim claim) {
        if (claim instanceof Claim.Open open) {
            ticket.need(file, open.deny() == 0 ? Access.LOOK : Access.HOLD);
        }
        silent.displace(ticket.site(), file, claim);
        if (Claims.conflict(claims.foreignTo(ticket.site(), file), claim).isPresent()) {
            throw new VolumeException(Failure.SHARE_DENIED);
        }
    }

    public static void needLock(Gate.Ticket ticket, InodeId file, boolean exclusive) {
        if (exclusive) {
            ticket.need(file, Access.QUIET);
        }
        ticket.need(file, exclusive ? Access.EXCLUSIVE_LOCK : Access.SHARED_LOCK);
    }

    private <T> CompletableFuture<T> gated(Claim claim, Function<Gate.Ticket, CompletableFuture<T>> attempt) {
        return origin.loop()
                .submit(() -> origin.gate().run(PeerId.ORIGIN, claim.owner().client(), attempt));
    }

    @Override
    public CompletableFuture<Void> open(InodeId file, Claim.Open open) {
        if (file.isInSnapshot()) {
            // Nobody can change it, so there is nothing to share.
            return Futures.done();
        }
        return gated(open, ticket -> {
            requireOpenable(file, open);
            decideClaim(ticket, origin.claims(), origin.silentHolders(), file, open);
            clients.visible(origin.store().tree().get(file));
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
            // A reclaimed lock is in every grant made since it was taken, so nobody need be recalled for it.
            if (!(take && clients.isInGrace())) {
                needLock(ticket, file, lock.exclusive());
            }
            displaceSilent(file, lock);
            origin.silentHolders().displace(PeerId.ORIGIN, file, lock);
            return completedFuture(settle(file, lock, origin.claims().foreignTo(PeerId.ORIGIN, file), take));
        });
    }

    @Override
    protected CompletableFuture<Void> released(InodeId file) {
        origin.gate().wake(file);
        origin.orphans().check(file);
        return Futures.done();
    }

    @Override
    protected boolean back(ClientDelegation delegation) {
        InodeId file = delegation.file();
        boolean write = delegation.isWrite();
        return !file.isInSnapshot()
                && origin.gate().isFree(PeerId.ORIGIN, file, write ? Access.CHANGE : Access.READ)
                && origin.gate().isFree(PeerId.ORIGIN, file, write ? Access.EXCLUSIVE_LOCK : Access.SHARED_LOCK)
                && clients.delegate(delegation, origin.claims().foreignTo(PeerId.ORIGIN, file));
    }

    @Override
    protected void graceEnded() {
        // The gate and the orphans look again on their next tick.
    }
}
