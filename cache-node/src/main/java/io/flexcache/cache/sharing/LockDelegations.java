package io.flexcache.cache.sharing;

import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.delegation.Held;
import io.flexcache.cache.delegation.OriginClaims;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.peering.Lane;
import io.flexcache.peering.codec.WireClaims;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.SiteClaims;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.concurrent.CompletableFuture;

/** The lock delegations that the cache holds: asking for them, and giving them back. Only the loop may call it. */
public final class LockDelegations {
    private static final int MAX_LOCK_DELEGATIONS = 16_384;

    private static final Duration IDLE = Duration.ofMinutes(15);

    private record LockDelegation(boolean exclusive, long generation, List<Claim> foreign, long usedAt) {}

    private final Loop loop;
    private final OriginLink link;
    private final Delegations delegations;
    private final SiteClaims clients;
    private final OriginClaims claims;

    /** Least recently used first. */
    private final SequencedMap<InodeId, LockDelegation> locks = new LinkedHashMap<>();

    /** Recalls that wait for the end of grace, since clients may yet reclaim. */
    private final Map<InodeId, Wire.Delegation> deferred = new LinkedHashMap<>();

    public LockDelegations(
            Loop loop, OriginLink link, Delegations delegations, SiteClaims clients, OriginClaims claims) {
        this.loop = loop;
        this.link = link;
        this.delegations = delegations;
        this.clients = clients;
        this.claims = claims;
    }

    /** Other sites' claims, if the cache may grant such a lock. */
    Optional<List<Claim>> foreignLocks(InodeId file, boolean exclusive) {
        LockDelegation held = locks.get(file);
        if (held != null && (held.exclusive || !exclusive)) {
            locks.putLast(file, new LockDelegation(held.exclusive, held.generation, held.foreign, loop.nanos()));
            return Optional.of(held.foreign);
        }
        return Optional.ofNullable(delegations.writer(file))
                .filter(writer -> writer.coversLocks() && !writer.isDiscarded())
                .map(Held::foreign);
    }

    /** Asks for the delegation that the lock needs, and says whether the origin answered. */
    CompletableFuture<Boolean> acquire(InodeId file, Claim.Lock lock) {
        Wire.Acquire.Builder request = Wire.Acquire.newBuilder()
                .addInodes(file.value())
                .setKind(kind(lock.exclusive()))
                .setWanted(WireClaims.encode(lock));
        return link.ask(Lane.CONTROL, Wire.CacheMessage.newBuilder().setAcquire(request))
                .thenApply(answer -> {
                    answer.map(message -> message.getGrants(0))
                            .ifPresent(grant -> locks.putLast(
                                    file,
                                    new LockDelegation(
                                            grant.getKind() == Wire.Kind.EXCLUSIVE_LOCK,
                                            grant.getGeneration(),
                                            WireClaims.decode(grant.getForeignList()),
                                            loop.nanos())));
                    return answer.isPresent();
                });
    }

    private static Wire.Kind kind(boolean exclusive) {
        return exclusive ? Wire.Kind.EXCLUSIVE_LOCK : Wire.Kind.SHARED_LOCK;
    }

    void recalled(Wire.Delegation recall) {
        var file = new InodeId(recall.getInode());
        if (clients.isInGrace()) {
            deferred.put(file, recall);
            return;
        }
        revoked(file, recall.getGeneration());
        link.giveBack(recall.toBuilder().addAllClaims(claims.handOver(file)).build());
    }

    public void revoked(InodeId file, long generation) {
        locks.computeIfPresent(file, (key, held) -> held.generation == generation ? null : held);
    }

    /** An origin of a later era does not know of them. The locks themselves are told to it. */
    public void forgetAll() {
        locks.clear();
    }

    /** Gives back what is idle, and what is over the bound. */
    void shed() {
        while (link.isUp() && !clients.isInGrace() && !locks.isEmpty()) {
            var oldest = locks.firstEntry();
            if (locks.size() <= MAX_LOCK_DELEGATIONS && loop.nanos() - oldest.getValue().usedAt < IDLE.toNanos()) {
                return;
            }
            giveBack(oldest.getKey(), oldest.getValue());
        }
    }

    private void giveBack(InodeId file, LockDelegation held) {
        recalled(Wire.Delegation.newBuilder()
                .setKind(kind(held.exclusive))
                .setInode(file.value())
                .setGeneration(held.generation)
                .build());
    }

    /**
     * Gives back the lock delegations with the locks granted under them, which the origin then guards until they are
     * reclaimed. One stays while a client may have locks that the cache has not heard of.
     */
    public void giveBackAll() {
        if (!clients.isInGrace()) {
            var spare = new LinkedHashMap<>(locks);
            clients.delegatedFiles().forEach(spare::remove);
            spare.forEach(this::giveBack);
        }
    }

    /** All that the cache holds, which replaces the origin's records; nothing during grace. */
    Optional<Wire.Holdings> holdings() {
        return clients.isInGrace()
                ? Optional.empty()
                : Optional.of(Wire.Holdings.newBuilder()
                        .addAllLockDelegations(
                                locks.keySet().stream().map(InodeId::value).toList())
                        .addAllClaims(claims.handOverAll())
                        .build());
    }

    void graceEnded() {
        if (link.isUp()) {
            link.tell(Wire.CacheMessage.newBuilder().setHoldings(holdings().orElseThrow()));
            deferred.values().forEach(this::recalled);
        }
        deferred.clear();
    }

    void linkDown() {
        deferred.clear();
    }
}
