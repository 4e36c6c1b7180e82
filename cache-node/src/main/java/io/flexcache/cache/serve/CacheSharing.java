package io.flexcache.cache.serve;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.cache.Cache;
import io.flexcache.cache.delegation.Held;
import io.flexcache.peering.Lane;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.codec.WireClaims;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.NodeSharing;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Claims;
import io.flexcache.volume.sharing.ClientDelegation;
import io.flexcache.volume.sharing.SiteClaims;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The opens and locks of the cache's clients. An open is granted under the file's read or write delegation, and a lock
 * under a lock delegation or a write delegation that covers locks. Each return hands the file's claims to the origin,
 * which then hears of their release. Only the loop may call what {@link Sharing} lacks.
 */
public final class CacheSharing extends NodeSharing {
    private static final int MAX_LOCK_DELEGATIONS = 16_384;
    private static final Duration IDLE = Duration.ofMinutes(15);

    private record LockDelegation(boolean exclusive, long generation, List<Claim> foreign, long usedAt) {}

    private final Cache cache;
    private final SiteClaims clients;
    /** Least recently used first. */
    private final SequencedMap<InodeId, LockDelegation> locks = new LinkedHashMap<>();
    /** The files for which the origin has a record of this cache's claims. */
    private final Set<InodeId> handedOver = new HashSet<>();
    /** Recalls that wait for the end of grace, since clients may yet reclaim. */
    private final Map<InodeId, Wire.Delegation> deferred = new LinkedHashMap<>();

    /** The files that the origin keeps from changing until clients' delegations from before this session are back. */
    private final Set<InodeId> keptForClients = new HashSet<>();

    public CacheSharing(Cache cache) {
        super(cache.loop(), cache.store(), cache.clients());
        this.cache = cache;
        clients = cache.clients();
        cache.loop().every(Duration.ofSeconds(1), this::shed);
    }

    private <T> CompletableFuture<T> attempting(Supplier<CompletableFuture<T>> attempt) {
        return cache.loop()
                .submit(() -> Attempts.patiently(cache.loop(), () -> {
                    cache.link().requireUnrefused();
                    return attempt.get();
                }));
    }

    @Override
    public CompletableFuture<Void> open(InodeId file, Claim.Open open) {
        return attempting(() -> {
            cache.copies().current(file);
            requireOpenable(file, open);
            Held held = cache.delegations().find(file);
            if (held == null
                    || ((open.deny() == 0 || held.isWrite())
                            && Claims.conflict(held.foreign(), open).isEmpty())) {
                clients.add(file, open);
                return Futures.done();
            }
            cache.link().requireAskable();
            return openAtOrigin(file, open);
        });
    }

    /** The open is entered first, so that nothing sent meanwhile tells the origin that it is not there. */
    private CompletableFuture<Void> openAtOrigin(InodeId file, Claim.Open open) {
        Optional<Claim> earlier = clients.of(file).stream()
                .filter(claim -> claim instanceof Claim.Open && claim.owner().equals(open.owner()))
                .findFirst();
        clients.add(file, open);
        handedOver.add(file);
        return claimAtOrigin(file, open).exceptionallyCompose(refusal -> {
            clients.change(
                    file,
                    all -> earlier.map(claim -> Claims.with(all, claim))
                            .orElseGet(() -> Claims.withoutOpen(all, open.owner())));
            Futures.detach(released(file));
            return failedFuture(refusal);
        });
    }

    private CompletableFuture<Void> claimAtOrigin(InodeId file, Claim claim) {
        Wire.ClaimRequest.Builder request =
                Wire.ClaimRequest.newBuilder().setInode(file.value()).setClaim(WireClaims.encode(claim));
        return cache.link()
                .ask(Lane.CONTROL, Wire.CacheMessage.newBuilder().setClaim(request))
                .thenAccept(answer -> {
                    if (answer.isEmpty()) {
                        throw new VolumeException(Failure.TRY_LATER);
                    }
                    handedOver.add(file);
                });
    }

    /** Only a revoke can have let another site take the range; the lock itself then stands for what is in the way. */
    private CompletableFuture<Optional<Claim.Lock>> reclaim(InodeId file, Claim.Lock lock) {
        return claimAtOrigin(file, lock)
                .thenApply(recorded -> settle(file, lock, List.of(), true))
                .exceptionallyCompose(refusal -> VolumeException.failureOf(refusal) == Failure.SHARE_DENIED
                        ? completedFuture(Optional.of(lock))
                        : failedFuture(refusal));
    }

    @Override
    protected CompletableFuture<Optional<Claim.Lock>> decide(InodeId file, Claim.Lock lock, boolean take) {
        var asked = new AtomicBoolean();
        return attempting(() -> {
            clients.requireUndelegated(file, lock.owner().client(), lock.exclusive());
            displaceSilent(file, lock);
            if (Claims.conflict(clients.of(file), lock).isPresent()) {
                return completedFuture(settle(file, lock, List.of(), false));
            }
            // Another site's lock may have been released since the grant, so only a fresh grant can refuse.
            Optional<List<Claim>> foreign = foreignLocks(file, lock.exclusive());
            if (foreign.isPresent()
                    && (asked.get() || Claims.conflict(foreign.get(), lock).isEmpty())) {
                return completedFuture(settle(file, lock, foreign.get(), take));
            }
            cache.link().requireAskable();
            if (take && clients.isInGrace()) {
                return reclaim(file, lock);
            }
            Wire.Acquire.Builder request = Wire.Acquire.newBuilder()
                    .addInodes(file.value())
                    .setKind(kind(lock.exclusive()))
                    .setWanted(WireClaims.encode(lock));
            throw new NotYet(cache.link()
                    .ask(Lane.CONTROL, Wire.CacheMessage.newBuilder().setAcquire(request))
                    .thenAccept(answer -> {
                        asked.set(answer.isPresent());
                        answer.map(message -> message.getGrants(0))
                                .ifPresent(grant -> locks.putLast(
                                        file,
                                        new LockDelegation(
                                                grant.getKind() == Wire.Kind.EXCLUSIVE_LOCK,
                                                grant.getGeneration(),
                                                WireClaims.decode(grant.getForeignList()),
                                                cache.loop().nanos())));
                    }));
        });
    }

    private static Wire.Kind kind(boolean exclusive) {
        return exclusive ? Wire.Kind.EXCLUSIVE_LOCK : Wire.Kind.SHARED_LOCK;
    }

    /** Other sites' claims, if the cache may grant such a lock. */
    private Optional<List<Claim>> foreignLocks(InodeId file, boolean exclusive) {
        LockDelegation held = locks.get(file);
        if (held != null && (held.exclusive || !exclusive)) {
            locks.putLast(
                    file,
                    new LockDelegation(
                            held.exclusive,
                            held.generation,
                            held.foreign,
                            cache.loop().nanos()));
            return Optional.of(held.foreign);
        }
        return Optional.ofNullable(cache.delegations().writer(file))
                .filter(writer -> writer.coversLocks() && !writer.isDiscarded())
                .map(Held::foreign);
    }

    @Override
    protected CompletableFuture<Void> released(InodeId file) {
        cache.returns().reconsider(file);
        if (clients.delegationsOf(file).isEmpty() && keptForClients.remove(file)) {
            cache.link()
                    .giveBack(Wire.Delegation.newBuilder()
                            .setInode(file.value())
                            .setGeneration(Protocol.KEPT_FOR_CLIENTS)
                            .addAllClaims(handOver(file))
                            .build());
        }
        if (!handedOver.contains(file) || !cache.link().isUp()) {
            return Futures.done();
        }
        Wire.CacheMessage.Builder message = Wire.CacheMessage.newBuilder()
                .setClaims(Wire.FileClaims.newBuilder().setInode(file.value()).addAllClaims(handOver(file)));
        if (cache.link().canAsk()) {
            // An origin whose disk has failed refuses it, and hears all claims in the session that follows its
            // recovery.
            return cache.link().ask(Lane.CONTROL, message).handle((_, _) -> null);
        }
        cache.link().tell(message);
        return Futures.done();
    }

    /** The file's claims, for a message that replaces the origin's record of them. */
    public List<Wire.Claim> handOver(InodeId file) {
        if (clients.of(file).isEmpty()) {
            handedOver.remove(file);
        } else {
            handedOver.add(file);
        }
        return WireClaims.encode(clients.of(file));
    }

    /** Whether the recall is for {@link #recalled}, and not of a delegation that the cache serves data under. */
    public static boolean answers(Wire.Delegation recall) {
        return recall.getGeneration() == Protocol.KEPT_FOR_CLIENTS
                || (recall.getKind() != Wire.Kind.READ && recall.getKind() != Wire.Kind.WRITE);
    }

    public void recalled(Wire.Delegation recall) {
        var file = new InodeId(recall.getInode());
        if (recall.getGeneration() == Protocol.KEPT_FOR_CLIENTS) {
            clients.recall(file, Bytes.EMPTY, true);
            return;
        }
        if (clients.isInGrace()) {
            deferred.put(file, recall);
            return;
        }
        revoked(file, recall.getGeneration());
        cache.link().giveBack(recall.toBuilder().addAllClaims(handOver(file)).build());
    }

    public void revoked(InodeId file, long generation) {
        locks.computeIfPresent(file, (key, held) -> held.generation == generation ? null : held);
    }

    private void shed() {
        if (!cache.link().originKnows(Protocol.SILENT_CLIENTS).orElse(true)) {
            // That origin could never say that another site wants what they hold.
            clients.silent().all().forEach(clients.silent()::want);
        }
        if (!cache.link().lease().isAmple()) {
            recallLeased();
        }
        while (cache.link().isUp() && !clients.isInGrace() && !locks.isEmpty()) {
            var oldest = locks.firstEntry();
            if (locks.size() <= MAX_LOCK_DELEGATIONS
                    && cache.loop().nanos() - oldest.getValue().usedAt < IDLE.toNanos()) {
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
    public void giveBackLocks() {
        if (!clients.isInGrace()) {
            var spare = new LinkedHashMap<>(locks);
            clients.delegatedFiles().forEach(spare::remove);
            spare.forEach(this::giveBack);
        }
    }

    /** A cache that holds nothing, as after an orderly stop, needs the origin for every reclaim. */
    @Override
    public CompletableFuture<Void> reclaimable() {
        return cache.loop()
                .submit(() -> Attempts.untilDone(cache.loop(), () -> {
                    if (cache.delegations().writes().isEmpty() && !cache.isServingStale()) {
                        cache.link().requireAskable();
                    }
                    return Futures.done();
                }));
    }

    /** Adds what clients hold. A session starts without read delegations, but clients may still have theirs. */
    public void describe(Wire.Resume.Builder resume) {
        holdings().ifPresent(resume::setHoldings);
        keptForClients.clear();
        for (InodeId file : clients.delegatedFiles()) {
            if (cache.delegations().writer(file) == null) {
                keptForClients.add(file);
                resume.addDelegatedToClients(file.value());
            }
        }
    }

    public void linkUp() {
        clients.silent().all().forEach(client -> silenceChanged(client, true));
    }

    @Override
    protected void silenceChanged(Bytes client, boolean silent) {
        if (cache.link().originKnows(Protocol.SILENT_CLIENTS).orElse(false)) {
            Wire.Silence.Builder news = Wire.Silence.newBuilder();
            cache.link()
                    .tell(Wire.CacheMessage.newBuilder()
                            .setSilence(
                                    silent
                                            ? news.addBegun(Inodes.encode(client))
                                            : news.addEnded(Inodes.encode(client))));
        }
    }

    /** All that the cache holds, which replaces the origin's records; nothing during grace. */
    private Optional<Wire.Holdings> holdings() {
        if (clients.isInGrace()) {
            return Optional.empty();
        }
        Wire.Holdings.Builder holdings = Wire.Holdings.newBuilder();
        locks.keySet().forEach(file -> holdings.addLockDelegations(file.value()));
        handedOver.clear();
        handedOver.addAll(clients.all().keySet());
        clients.all().forEach((file, claims) -> holdings.addClaims(WireClaims.encode(file, claims)));
        return Optional.of(holdings.build());
    }

    @Override
    protected void graceEnded() {
        if (cache.link().isUp()) {
            cache.link()
                    .tell(Wire.CacheMessage.newBuilder().setHoldings(holdings().orElseThrow()));
            deferred.values().forEach(this::recalled);
        }
        deferred.clear();
        Stream.concat(cache.delegations().reads().stream(), cache.delegations().writes().stream())
                .map(Held::inode)
                .toList()
                .forEach(cache.returns()::reconsider);
    }

    /** One that is reclaimed under a read delegation is not backed: the file may have changed while the cache was down. */
    @Override
    protected boolean back(ClientDelegation delegation) {
        Held held = cache.delegations().find(delegation.file());
        return held != null
                && !cache.isStopping()
                && !cache.link().isRefused()
                && held.coversLocks()
                && !cache.returns().isLeaving(held)
                && (held.isWrite()
                        ? held.isWritable()
                        : !delegation.isWrite()
                                && !clients.isInGrace()
                                && cache.link().isConnected()
                                && cache.link().lease().isAmple()
                                && cache.delegations().isCurrent(held.inode()))
                && clients.delegate(delegation, held.foreign());
    }

    public void linkDown() {
        deferred.clear();
        keptForClients.clear();
        recallLeased();
    }

    /** Clients' delegations cannot outlast the lease of the read delegations under them. */
    private void recallLeased() {
        clients.delegatedFiles().stream()
                .filter(file -> cache.delegations().writer(file) == null)
                .forEach(file -> clients.recall(file, Bytes.EMPTY, true));
    }
}
