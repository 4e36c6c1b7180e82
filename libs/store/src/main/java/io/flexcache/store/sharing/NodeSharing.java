package io.flexcache.store.sharing;

import io.flexcache.store.Store;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.table.Row;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Claims;
import io.flexcache.volume.sharing.ClientDelegation;
import io.flexcache.volume.sharing.Owner;
import io.flexcache.volume.sharing.Sharing;
import io.flexcache.volume.sharing.SiteClaims;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** The part of {@link Sharing} that is the same at an origin and a cache. Its protected methods run on the loop. */
public abstract class NodeSharing implements Sharing {

    /**
     * Linux sends a return that the restart broke off again after it has reclaimed, and takes the attributes that come with
     * the answer for those of its own copy.
     */
    private static final Duration LATE_RETURNS = Duration.ofSeconds(3);

    private static final Duration GRACE_POLL = Duration.ofMillis(100);

    private final Loop loop;
    private final Store store;
    private final SiteClaims clients;
    private final DelegationRecords records;

    protected NodeSharing(Loop loop, Store store, SiteClaims clients) {
        this.loop = loop;
        this.store = store;
        this.clients = clients;
        records = new DelegationRecords(loop, store, clients);
        Map<Bytes, List<SiteClaims.Earlier>> earlier = records.load();
        recorded().forEach(client -> clients.expect(client, earlier.getOrDefault(client, List.of())));
    }

    /** Finds a lock in the way, or else takes this one if asked to. Any thread calls it. */
    protected abstract CompletableFuture<Optional<Claim.Lock>> decide(InodeId file, Claim.Lock lock, boolean take);

    /** Hears that the file has fewer claims or delegations; completes when other sites would see that. */
    protected abstract CompletableFuture<Void> released(InodeId file);

    /** Whether another site's request could meet these claims before the news of their release. */
    protected abstract boolean mayBeOvertaken(InodeId file, List<Claim> released);

    protected abstract void graceEnded();

    /** Enters the delegation among the node's claims if it can be backed, and says whether it did. */
    protected abstract boolean back(ClientDelegation delegation);

    /** Hears that a client has fallen silent, or has spoken or been released since. */
    protected void silenceChanged(Bytes client, boolean silent) {}

    /** Waits until no silent client of this node is in the claim's way. */
    protected final void displaceSilent(InodeId file, Claim wanted) {
        clients.silent().displace(Claims.rivals(clients.of(file), wanted));
    }

    /** Refuses an open that this node's own clients deny, and waits for their delegations. */
    protected final void requireOpenable(InodeId file, Claim.Open open) {
        if ((open.deny() & (Claim.Open.READ | Claim.Open.WRITE)) != 0) {
            requireNoReclaims(open);
        }
        clients.requireUndelegated(file, open.owner().client(), SiteClaims.isExcluding(open));
        displaceSilent(file, open);
        if (Claims.conflict(clients.of(file), open).isPresent()) {
            throw new VolumeException(Failure.SHARE_DENIED);
        }
    }

    /** No file server has reclaims of enforced claims, so these wait for the others' here. */
    protected final void requireNoReclaims(Claim claim) {
        if (claim.enforced() && clients.isInGrace()) {
            throw new NotYet(loop.pause(GRACE_POLL));
        }
    }

    /** A doomed file is open only to those who had it open. */
    protected final void requireUndoomed(Attributes file, Claim.Open open) {
        if (file.windows().doomed()
                && !clients.isInGrace()
                && clients.of(file.id()).stream()
                        .noneMatch(claim -> claim.owner().equals(open.owner()))) {
            throw new VolumeException(Failure.SHARE_DENIED);
        }
    }

    /** Decides a lock, given all that other sites hold. */
    protected final Optional<Claim.Lock> settle(InodeId file, Claim.Lock lock, List<Claim> foreign, boolean take) {
        Optional<Claim> conflict = Claims.conflict(clients.of(file), lock).or(() -> Claims.conflict(foreign, lock));
        if (take && conflict.isEmpty()) {
            clients.add(file, lock);
        }
        return conflict.map(Claim.Lock.class::cast);
    }

    @Override
    public final CompletableFuture<Optional<Claim.Lock>> lock(InodeId file, Claim.Lock lock) {
        return decide(file, lock, true);
    }

    @Override
    public final CompletableFuture<Optional<Claim.Lock>> test(InodeId file, Claim.Lock lock) {
        return decide(file, lock, false);
    }

    /** A close never waits for the WAN. */
    @Override
    public final CompletableFuture<Void> close(InodeId file, Owner owner) {
        return loop.submit(() -> {
            clients.change(file, held -> Claims.withoutOpen(held, owner));
            Futures.detach(released(file));
            return Futures.done();
        });
    }

    @Override
    public final CompletableFuture<Void> release(InodeId file, Owner owner) {
        return loop.submit(() -> {
            List<Claim> own = clients.of(file).stream()
                    .filter(claim -> claim.owner().equals(owner))
                    .toList();
            clients.change(file, held -> Claims.withoutOwner(held, owner));
            boolean waits = mayBeOvertaken(file, own);
            CompletableFuture<Void> heard = released(file);
            return waits ? heard : Futures.done();
        });
    }

    @Override
    public final CompletableFuture<Void> unlock(InodeId file, Owner owner, long first, long last) {
        return loop.submit(() -> {
            clients.change(file, held -> Claims.withoutRange(held, owner, first, last));
            return released(file);
        });
    }

    @Override
    public final CompletableFuture<Void> releaseClient(Bytes client) {
        return loop.submit(() -> {
            forgetEarlier(client);
            clients.delegatedFiles().stream()
                    .flatMap(file -> clients.delegationsOf(file).stream())
                    .filter(held -> held.client().equals(client))
                    .forEach(records::ended);
            clients.release(client).forEach(file -> Futures.detach(released(file)));
            endSilence(client);
            return Futures.done();
        });
    }

    @Override
    public final void fellSilent(Bytes client, Runnable wanted) {
        loop.execute(() -> {
            clients.silent().add(client, wanted);
            silenceChanged(client, true);
        });
    }

    @Override
    public final void heardFrom(Bytes client) {
        loop.execute(() -> endSilence(client));
    }

    private void endSilence(Bytes client) {
        if (clients.silent().remove(client)) {
            silenceChanged(client, false);
        }
    }

    /** A delegation that cannot be recorded is not given. */
    @Override
    public final CompletableFuture<Boolean> delegate(ClientDelegation delegation) {
        return loop.submit(() -> {
            if (store.problem() != null || !store.isReadyFor(List.of()) || !back(delegation)) {
                return CompletableFuture.completedFuture(false);
            }
            if (delegation.isLease()) {
                return CompletableFuture.completedFuture(true);
            }
            return records.granted(delegation).handle((_, failed) -> {
                if (failed != null) {
                    undelegate(delegation);
                }
                return failed == null;
            });
        });
    }

    @Override
    public final void reclaimed(Bytes client) {
        loop.execute(() -> forgetEarlier(client));
    }

    private void forgetEarlier(Bytes client) {
        if (clients.expectsDelegations(client)) {
            loop.after(LATE_RETURNS, () -> clients.stopExpecting(client).forEach(this::ended));
        } else {
            clients.stopExpecting(client);
        }
    }

    private void ended(ClientDelegation delegation) {
        records.ended(delegation);
        Futures.detach(released(delegation.file()));
    }

    @Override
    public final void undelegate(ClientDelegation delegation) {
        loop.execute(() -> {
            clients.undelegate(delegation);
            ended(delegation);
        });
    }

    @Override
    public final CompletableFuture<Set<Bytes>> recordedClients() {
        return loop.call(() -> Set.copyOf(recorded()));
    }

    private List<Bytes> recorded() {
        return store.tables().rows(StoreSchema.CLIENTS.all()).stream()
                .map(Row::key)
                .toList();
    }

    @Override
    public final CompletableFuture<Duration> longestRecordedLease() {
        return loop.call(() -> store.tables().rows(StoreSchema.CLIENTS.all()).stream()
                .flatMap(row -> row.value().stream())
                .max(Comparator.naturalOrder())
                .orElse(Duration.ZERO));
    }

    @Override
    public final CompletableFuture<Void> recordClient(Bytes client, Duration lease) {
        return record(() -> store.tables().put(StoreSchema.CLIENTS, client, Optional.of(lease)));
    }

    @Override
    public final CompletableFuture<Void> recordClient(Bytes client, boolean present) {
        return record(
                present
                        ? () -> store.tables().put(StoreSchema.CLIENTS, client, Optional.empty())
                        : () -> store.tables().delete(StoreSchema.CLIENTS, client));
    }

    private CompletableFuture<Void> record(Runnable change) {
        return loop.submit(() -> {
            change.run();
            // On a failed disk clients may still mount and read; they lose only the right to reclaim.
            return store.sync().exceptionally(failed -> null);
        });
    }

    @Override
    public final void endGrace() {
        loop.execute(() -> {
            if (clients.isInGrace()) {
                clients.expected().forEach(this::forgetEarlier);
                clients.endGrace();
                graceEnded();
            }
        });
    }
}
