package io.flexcache.store;

import io.flexcache.store.table.Keys;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Claims;
import io.flexcache.volume.sharing.ClientDelegation;
import io.flexcache.volume.sharing.Owner;
import io.flexcache.volume.sharing.Sharing;
import io.flexcache.volume.sharing.SiteClaims;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;

/** The part of {@link Sharing} that is the same at an origin and a cache. Its protected methods run on the loop. */
public abstract class NodeSharing implements Sharing {
    private static final byte[] CLIENTS = Keys.of('W');

    private final Loop loop;
    private final Store store;
    private final SiteClaims clients;

    protected NodeSharing(Loop loop, Store store, SiteClaims clients) {
        this.loop = loop;
        this.store = store;
        this.clients = clients;
    }

    /** Finds a lock in the way, or else takes this one if asked to. Any thread calls it. */
    protected abstract CompletableFuture<Optional<Claim.Lock>> decide(InodeId file, Claim.Lock lock, boolean take);

    /** Hears that the file has fewer claims or delegations; completes when other sites would see that. */
    protected abstract CompletableFuture<Void> released(InodeId file);

    protected abstract void graceEnded();

    /** Refuses an open that this node's own clients deny, and waits for their delegations. */
    protected final void requireOpenable(InodeId file, Claim.Open open) {
        clients.requireUndelegated(file, open.owner().client(), SiteClaims.isExcluding(open));
        if (Claims.conflict(clients.of(file), open).isPresent()) {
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
    public final CompletableFuture<Void> unlock(InodeId file, Owner owner, long first, long last) {
        return loop.submit(() -> {
            clients.change(file, held -> Claims.withoutRange(held, owner, first, last));
            return released(file);
        });
    }

    @Override
    public final CompletableFuture<Void> releaseClient(Bytes client) {
        return loop.submit(() -> {
            clients.release(client).forEach(file -> Futures.detach(released(file)));
            return Futures.done();
        });
    }

    @Override
    public final void undelegate(ClientDelegation delegation) {
        loop.execute(() -> {
            clients.undelegate(delegation);
            Futures.detach(released(delegation.file()));
        });
    }

    @Override
    public final CompletableFuture<Set<Bytes>> recordedClients() {
        return loop.call(() -> store.tables().rows(CLIENTS).stream()
                .map(row -> Bytes.of(Arrays.copyOfRange(row.key(), CLIENTS.length, row.key().length)))
                .collect(Collectors.toSet()));
    }

    @Override
    public final CompletableFuture<Void> recordClient(Bytes client, boolean present) {
        byte[] key = Keys.join(CLIENTS, client.toArray());
        return loop.submit(() -> {
            if (present) {
                store.tables().put(key, new byte[0]);
            } else {
                store.tables().delete(key);
            }
            // On a failed disk clients may still mount and read; they lose only the right to reclaim.
            return store.sync().exceptionally(failed -> null);
        });
    }

    @Override
    public final void endGrace() {
        loop.execute(() -> {
            if (clients.isInGrace()) {
                clients.endGrace();
                graceEnded();
            }
        });
    }
}
