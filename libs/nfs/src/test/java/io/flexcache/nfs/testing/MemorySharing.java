package io.flexcache.nfs.testing;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Claims;
import io.flexcache.volume.sharing.ClientDelegation;
import io.flexcache.volume.sharing.Owner;
import io.flexcache.volume.sharing.Sharing;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;

/** One site's opens, locks and delegations. A request that meets a delegation recalls it and waits, as at a node. */
public final class MemorySharing implements Sharing {
    private final Map<InodeId, List<Claim>> claims = new ConcurrentHashMap<>();
    private final Map<ClientDelegation, CompletableFuture<Void>> delegations = new ConcurrentHashMap<>();
    private final Set<ClientDelegation> recalled = ConcurrentHashMap.newKeySet();
    private final Map<Bytes, Duration> recorded = new ConcurrentHashMap<>();
    private final Map<Bytes, Silence> silent = new ConcurrentHashMap<>();
    private final Set<Bytes> reclaimed = ConcurrentHashMap.newKeySet();
    private volatile CompletableFuture<Void> opening = CompletableFuture.allOf();
    private volatile CompletableFuture<Void> locking = CompletableFuture.allOf();
    private volatile CompletableFuture<Void> recording = CompletableFuture.allOf();
    private volatile boolean locksPutOff;
    private volatile boolean inGrace = true;
    private volatile boolean opensPutOff;
    private volatile CompletableFuture<Void> reclaimable = CompletableFuture.allOf();

    private record Silence(Runnable wanted, CompletableFuture<Void> over) {}

    void restart() {
        silent.clear();
        reclaimed.clear();
        claims.clear();
        delegations.clear();
        inGrace = true;
    }

    public void putOffOpens(boolean putOff) {
        opensPutOff = putOff;
    }

    public void holdOpensUntil(CompletableFuture<Void> moment) {
        opening = moment;
    }

    public void putOffLocks(boolean putOff) {
        locksPutOff = putOff;
    }

    public void holdLocksUntil(CompletableFuture<Void> moment) {
        locking = moment;
    }

    /** A client's record is not durable before then. */
    public void holdRecordsUntil(CompletableFuture<Void> moment) {
        recording = moment;
    }

    public int silentClients() {
        return silent.size();
    }

    /** How many clients the node need no longer wait for. */
    public int reclaimedClients() {
        return reclaimed.size();
    }

    @Override
    public void reclaimed(Bytes client) {
        reclaimed.add(client);
    }

    @Override
    public void fellSilent(Bytes client, Runnable wanted) {
        silent.put(client, new Silence(wanted, new CompletableFuture<>()));
    }

    @Override
    public void heardFrom(Bytes client) {
        Optional.ofNullable(silent.remove(client)).ifPresent(silence -> silence.over.complete(null));
    }

    private CompletableFuture<Void> displaceSilent(InodeId file, Claim wanted) {
        List<Silence> inTheWay = Claims.rivals(claims(file), wanted).stream()
                .map(silent::get)
                .filter(Objects::nonNull)
                .toList();
        inTheWay.forEach(silence -> silence.wanted.run());
        return CompletableFuture.allOf(inTheWay.stream().map(Silence::over).toArray(CompletableFuture[]::new));
    }

    public void decideReclaimsAfter(CompletableFuture<Void> moment) {
        reclaimable = moment;
    }

    @Override
    public CompletableFuture<Void> reclaimable() {
        return reclaimable;
    }

    public boolean inGrace() {
        return inGrace;
    }

    public List<Claim> claims(InodeId file) {
        return claims.getOrDefault(file, List.of());
    }

    CompletableFuture<Void> recall(Bytes client, InodeId file, boolean write) {
        var returns = new ArrayList<CompletableFuture<Void>>();
        delegations.forEach((delegation, returned) -> {
            if (conflicts(delegation, client, file, write)) {
                if (recalled.add(delegation)) {
                    delegation.recall();
                }
                returns.add(returned);
            }
        });
        return CompletableFuture.allOf(returns.toArray(CompletableFuture[]::new))
                .orTimeout(5, TimeUnit.SECONDS)
                .exceptionallyCompose(_ -> failedFuture(new VolumeException(Failure.TRY_LATER)));
    }

    private static boolean conflicts(ClientDelegation delegation, Bytes client, InodeId file, boolean write) {
        return delegation.file().equals(file) && !delegation.client().equals(client) && (write || delegation.isWrite());
    }

    private synchronized Optional<Claim> take(InodeId file, Claim claim) {
        Optional<Claim> conflict = Claims.conflict(claims(file), claim);
        if (conflict.isEmpty()) {
            claims.put(file, Claims.with(claims(file), claim));
        }
        return conflict;
    }

    private synchronized CompletableFuture<Void> change(InodeId file, UnaryOperator<List<Claim>> change) {
        claims.put(file, change.apply(claims(file)));
        return completedFuture(null);
    }

    @Override
    public CompletableFuture<Void> open(InodeId file, Claim.Open open) {
        if (opensPutOff) {
            return failedFuture(new VolumeException(Failure.TRY_LATER));
        }
        boolean write = (open.access() & Claim.Open.WRITE) != 0 || (open.deny() & Claim.Open.READ) != 0;
        return CompletableFuture.allOf(opening, recall(open.owner().client(), file, write), displaceSilent(file, open))
                .thenRunAsync(() -> {
                    if (take(file, open).isPresent()) {
                        throw new VolumeException(Failure.SHARE_DENIED);
                    }
                });
    }

    @Override
    public CompletableFuture<Void> close(InodeId file, Owner owner) {
        return change(file, held -> Claims.withoutOpen(held, owner));
    }

    @Override
    public CompletableFuture<Optional<Claim.Lock>> lock(InodeId file, Claim.Lock lock) {
        if (locksPutOff) {
            return failedFuture(new VolumeException(Failure.TRY_LATER));
        }
        return CompletableFuture.allOf(
                        locking, recall(lock.owner().client(), file, lock.exclusive()), displaceSilent(file, lock))
                .thenApplyAsync(_ -> take(file, lock).map(Claim.Lock.class::cast));
    }

    @Override
    public CompletableFuture<Optional<Claim.Lock>> test(InodeId file, Claim.Lock lock) {
        return completedFuture(Claims.conflict(claims(file), lock).map(Claim.Lock.class::cast));
    }

    @Override
    public CompletableFuture<Void> unlock(InodeId file, Owner owner, long first, long last) {
        return change(file, held -> Claims.withoutRange(held, owner, first, last));
    }

    @Override
    public CompletableFuture<Void> releaseClient(Bytes client) {
        synchronized (this) {
            claims.replaceAll((_, held) -> Claims.withoutClient(held, client));
        }
        delegations.keySet().stream()
                .filter(delegation -> delegation.client().equals(client))
                .forEach(this::undelegate);
        heardFrom(client);
        return completedFuture(null);
    }

    @Override
    public synchronized CompletableFuture<Boolean> delegate(ClientDelegation wanted) {
        boolean free = delegations.keySet().stream()
                        .noneMatch(held -> conflicts(held, wanted.client(), wanted.file(), wanted.isWrite()))
                && claims(wanted.file()).stream()
                        .noneMatch(claim -> !claim.owner().client().equals(wanted.client())
                                && (wanted.isWrite()
                                        || (claim instanceof Claim.Open open && open.access() != Claim.Open.READ)));
        if (free) {
            delegations.put(wanted, new CompletableFuture<>());
        }
        return completedFuture(free);
    }

    @Override
    public void undelegate(ClientDelegation delegation) {
        recalled.remove(delegation);
        Optional.ofNullable(delegations.remove(delegation)).ifPresent(returned -> returned.complete(null));
    }

    @Override
    public CompletableFuture<Set<Bytes>> recordedClients() {
        return completedFuture(Set.copyOf(recorded.keySet()));
    }

    @Override
    public CompletableFuture<Duration> longestRecordedLease() {
        return completedFuture(
                recorded.values().stream().max(Duration::compareTo).orElse(Duration.ZERO));
    }

    @Override
    public CompletableFuture<Void> recordClient(Bytes client, Duration lease) {
        recorded.put(client, lease);
        return completedFuture(null);
    }

    @Override
    public CompletableFuture<Void> recordClient(Bytes client, boolean present) {
        var _ = present ? recorded.put(client, Duration.ZERO) : recorded.remove(client);
        return recording.copy();
    }

    @Override
    public void endGrace() {
        inGrace = false;
    }
}
