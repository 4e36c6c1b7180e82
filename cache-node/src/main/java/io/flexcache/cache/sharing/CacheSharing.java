package io.flexcache.cache.sharing;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.delegation.Held;
import io.flexcache.cache.delegation.OriginClaims;
import io.flexcache.cache.fetch.Copies;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.cache.write.Writer;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.store.sharing.NodeSharing;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Claims;
import io.flexcache.volume.sharing.ClientDelegation;
import io.flexcache.volume.sharing.SiteClaims;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The opens and locks of the cache's clients. An open is granted under the file's read or write delegation, and a lock
 * under a lock delegation or a write delegation that covers locks. Only the loop may call what {@link Sharing} lacks.
 */
public final class CacheSharing extends NodeSharing {
    private final Loop loop;
    private final SiteClaims clients;
    private final OriginLink link;
    private final Delegations delegations;
    private final Copies copies;
    private final OriginClaims claims;
    private final LockDelegations locks;
    private final Backing backing;
    private final Denials denials;
    private final Writer writer;

    public CacheSharing(
            Loop loop,
            Store store,
            SiteClaims clients,
            OriginLink link,
            Delegations delegations,
            Copies copies,
            OriginClaims claims,
            LockDelegations locks,
            Backing backing,
            Denials denials,
            Writer writer) {
        super(loop, store, clients);
        this.denials = denials;
        this.writer = writer;
        this.loop = loop;
        this.clients = clients;
        this.link = link;
        this.delegations = delegations;
        this.copies = copies;
        this.claims = claims;
        this.locks = locks;
        this.backing = backing;
        loop.every(Duration.ofSeconds(1), this::shed);
    }

    private <T> CompletableFuture<T> attempting(Supplier<CompletableFuture<T>> attempt) {
        return loop.submit(() -> Attempts.patiently(loop, () -> {
            link.requireUnrefused();
            return attempt.get();
        }));
    }

    @Override
    public CompletableFuture<Void> open(InodeId file, Claim.Open open) {
        var hold = new Hold(file);
        return attempting(() -> {
            boolean changes = open.changes() && denials.mayBeElsewhere();
            boolean readerMayGrant = !changes && (open.deny() == 0 || open.needsOnlyReading());
            if (changes || (open.enforced() && !readerMayGrant)) {
                hold.tryFor();
            }
            requireUndoomed(copies.current(file), open);
            requireOpenable(file, open);
            Held held = delegations.find(file);
            if (held == null
                    ? readerMayGrant || !open.enforced()
                    : (readerMayGrant || held.isWrite())
                            && Claims.conflict(held.foreign(), open).isEmpty()) {
                clients.add(file, open);
                if (open.deny() != 0) {
                    grantedAlone(file);
                }
                return Futures.done();
            }
            link.requireAskable();
            return atOrigin(file, open);
        });
    }

    /** One request's try for a write delegation, which spares it and those that follow the origin. */
    private final class Hold {
        private final InodeId file;
        private boolean missed;
        private boolean asked;

        Hold(InodeId file) {
            this.file = file;
        }

        void tryFor() {
            if (!asked && delegations.writer(file) == null) {
                if (!missed) {
                    missed = true;
                    writer.missed(file);
                }
                Optional<CompletableFuture<Void>> answered = writer.askFor(file);
                asked = true;
                if (answered.isPresent()) {
                    throw new NotYet(answered.get());
                }
            }
        }
    }

    private void grantedAlone(InodeId file) {
        if (delegations.writer(file) == null) {
            denials.granted(file);
        }
    }

    /** The claim is entered first, so that nothing sent meanwhile tells the origin that it is not there. */
    private CompletableFuture<Void> atOrigin(InodeId file, Claim wanted) {
        Predicate<Claim> alike = claim ->
                claim.owner().equals(wanted.owner()) && claim instanceof Claim.Open == wanted instanceof Claim.Open;
        List<Claim> earlier = clients.of(file).stream().filter(alike).toList();
        clients.add(file, wanted);
        claims.expect(file);
        return claims.request(file, wanted).exceptionallyCompose(refusal -> {
            boolean hasLetGo = clients.of(file).stream().noneMatch(alike);
            clients.change(
                    file,
                    all -> Stream.concat(
                                    all.stream().filter(alike.negate()), hasLetGo ? Stream.empty() : earlier.stream())
                            .toList());
            Futures.detach(released(file));
            return failedFuture(refusal);
        });
    }

    /** Only a revoke can have let another site take the range; the lock itself then stands for what is in the way. */
    private CompletableFuture<Optional<Claim.Lock>> reclaim(InodeId file, Claim.Lock lock) {
        return orItself(lock, claims.request(file, lock).thenApply(recorded -> settle(file, lock, List.of(), true)));
    }

    private static CompletableFuture<Optional<Claim.Lock>> orItself(
            Claim.Lock lock, CompletableFuture<Optional<Claim.Lock>> decided) {
        return decided.exceptionallyCompose(refusal -> VolumeException.failureOf(refusal) == Failure.SHARE_DENIED
                ? completedFuture(Optional.of(lock))
                : failedFuture(refusal));
    }

    @Override
    protected CompletableFuture<Optional<Claim.Lock>> decide(InodeId file, Claim.Lock lock, boolean take) {
        var asked = new AtomicBoolean();
        var hold = new Hold(file);
        return attempting(() -> {
            requireNoReclaims(lock);
            clients.requireUndelegated(file, lock.owner().client(), lock.exclusive());
            displaceSilent(file, lock);
            if (Claims.conflict(clients.of(file), lock).isPresent()) {
                return completedFuture(settle(file, lock, List.of(), false));
            }
            if (take && lock.enforced()) {
                // Other sites learn of it with their delegations of the data.
                if (lock.exclusive()) {
                    hold.tryFor();
                }
                copies.certain(file);
                if (lock.exclusive() && delegations.writer(file) == null) {
                    link.requireAskable();
                    return orItself(lock, atOrigin(file, lock).thenApply(_ -> Optional.empty()));
                }
                grantedAlone(file);
            }
            // Another site's lock may have been released since the grant, so only a fresh grant can refuse.
            Optional<List<Claim>> foreign = locks.foreignLocks(file, lock.exclusive());
            if (foreign.isPresent()
                    && (asked.get() || Claims.conflict(foreign.get(), lock).isEmpty())) {
                return completedFuture(settle(file, lock, foreign.get(), take));
            }
            link.requireAskable();
            if (take && clients.isInGrace()) {
                return reclaim(file, lock);
            }
            throw new NotYet(locks.acquire(file, lock).thenAccept(asked::set));
        });
    }

    @Override
    protected CompletableFuture<Void> released(InodeId file) {
        backing.released(file);
        return claims.released(file);
    }

    @Override
    protected boolean mayBeOvertaken(InodeId file, List<Claim> released) {
        // Whatever else such a claim is in the way of recalls this cache's delegation, and the return follows the news.
        return claims.isRecorded(file)
                && (!delegations.isCurrent(file)
                        || released.stream()
                                .anyMatch(claim ->
                                        !(claim instanceof Claim.Open open) || (open.deny() & Claim.Open.READ) != 0));
    }

    @Override
    protected boolean back(ClientDelegation delegation) {
        return backing.back(delegation);
    }

    /** Whether the recall is for {@link #recalled}, and not of a delegation that the cache serves data under. */
    public static boolean answers(Wire.Delegation recall) {
        return recall.getGeneration() == Protocol.KEPT_FOR_CLIENTS
                || (recall.getKind() != Wire.Kind.READ && recall.getKind() != Wire.Kind.WRITE);
    }

    public void recalled(Wire.Delegation recall) {
        if (recall.getGeneration() == Protocol.KEPT_FOR_CLIENTS) {
            clients.recall(new InodeId(recall.getInode()), Bytes.EMPTY, true);
        } else {
            locks.recalled(recall);
        }
    }

    private void shed() {
        if (!link.originKnows(Protocol.SILENT_CLIENTS).orElse(true)) {
            // That origin could never say that another site wants what they hold.
            clients.silent().all().forEach(clients.silent()::want);
        }
        if (!link.lease().isAmple()) {
            backing.recallLeased();
        }
        locks.shed();
        denials.tick();
    }

    @Override
    public CompletableFuture<Void> reclaimable() {
        return loop.submit(() -> Attempts.untilDone(loop, () -> {
            backing.requireReclaimable();
            return Futures.done();
        }));
    }

    /** Adds what clients hold. */
    public void describe(Wire.Resume.Builder resume) {
        locks.holdings().ifPresent(resume::setHoldings);
        backing.describe(resume);
        resume.setServesWindows(denials.servesWindows());
    }

    public void linkUp() {
        clients.silent().all().forEach(client -> silenceChanged(client, true));
    }

    @Override
    protected void silenceChanged(Bytes client, boolean silent) {
        if (link.originKnows(Protocol.SILENT_CLIENTS).orElse(false)) {
            Wire.Silence.Builder news = Wire.Silence.newBuilder();
            link.tell(Wire.CacheMessage.newBuilder()
                    .setSilence(silent ? news.addBegun(Inodes.encode(client)) : news.addEnded(Inodes.encode(client))));
        }
    }

    @Override
    protected void graceEnded() {
        locks.graceEnded();
        backing.graceEnded();
    }

    public void linkDown() {
        locks.linkDown();
        backing.linkDown();
    }
}
