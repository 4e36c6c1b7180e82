package io.flexcache.origin.change;

import io.flexcache.origin.delegation.Delegation;
import io.flexcache.origin.delegation.Delegations;
import io.flexcache.origin.delegation.RecordedClaims;
import io.flexcache.origin.peer.Peers;
import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.origin.space.Credits;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.store.table.Row;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.change.Effect;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.sharing.SiteClaims;
import java.time.Duration;
import java.util.List;

/** Inodes without a name, which stay until no site may have them open. Only the loop may call it. */
public final class Orphans {
    private static final Duration TICK = Duration.ofSeconds(1);
    /** How long a removed file is kept for a cache that is cut off and may have it open. */
    private static final Duration ABSENCE = Duration.ofHours(1);

    private static final int ORPHANS_PER_STEP = 256;
    private static final Duration TIDYING = Duration.ofMinutes(1);

    private final Loop loop;
    private final Store store;
    private final Peers peers;
    private final Delegations delegations;
    private final RecordedClaims claims;
    private final SiteClaims own;
    private final Credits credits;
    private final Exposure exposure;

    /** False spares each change and each return a look at the index. */
    private boolean mayBeAny = true;

    private boolean keepsAll;
    private long sweptUpTo;

    public Orphans(
            Loop loop,
            Store store,
            Peers peers,
            Delegations delegations,
            RecordedClaims claims,
            SiteClaims own,
            Credits credits) {
        this.loop = loop;
        this.store = store;
        this.peers = peers;
        this.delegations = delegations;
        this.claims = claims;
        this.own = own;
        this.credits = credits;
        exposure = new Exposure(store.tables(), peers.all());
        delegations.onEnd(ended -> check(ended.inode()));
        claims.onRelease(this::check);
        loop.after(TICK, this::sweep);
        loop.every(TIDYING, this::tidy);
    }

    /** For a mirror, whose origin decides. */
    public void keepAll() {
        keepsAll = true;
    }

    public Exposure exposure() {
        return exposure;
    }

    /** Call it in the record that applies the effects. */
    public void note(List<Effect> effects) {
        for (Effect effect : effects) {
            if (effect instanceof Effect.PutInode(Attributes inode) && inode.links() == 0) {
                mayBeAny = true;
                store.tables().add(OriginSchema.ORPHANS, inode.id());
            }
        }
    }

    private boolean isOrphan(InodeId id) {
        return mayBeAny && store.tables().contains(OriginSchema.ORPHANS, id);
    }

    /** Leaves an inode to a restore, which names it again. */
    public void forget(InodeId id) {
        if (isOrphan(id)) {
            store.tables().delete(OriginSchema.ORPHANS, id);
        }
    }

    /** Discards the inode if it is an orphan that nobody can have open. */
    public void check(InodeId id) {
        if (isOrphan(id) && !mayBeOpen(id)) {
            discard(id);
        }
    }

    private void discard(InodeId id) {
        store.tables().atomically(() -> {
            store.tree().delete(store.tree().get(id));
            store.tables().delete(OriginSchema.ORPHANS, id);
        });
        delegations.of(id).stream().filter(Delegation::isLock).forEach(held -> delegations.recall(held, false));
    }

    /** Finds those that time alone has freed. It looks at a few each second, and goes on at once while it finds any. */
    private void sweep() {
        boolean found = false;
        try {
            found = mayBeAny && store.problem() == null && (!store.isReadyFor(List.of()) || sweepSome());
        } finally {
            if (found) {
                Futures.always(
                        store.isReadyFor(List.of()) ? Futures.done() : store.progress(),
                        () -> loop.execute(this::sweep));
            } else {
                loop.after(TICK, this::sweep);
            }
        }
    }

    private boolean sweepSome() {
        List<InodeId> orphans =
                store.tables().rows(OriginSchema.ORPHANS.all().after(new InodeId(sweptUpTo)), ORPHANS_PER_STEP).stream()
                        .map(Row::key)
                        .toList();
        mayBeAny = sweptUpTo > 0 || !orphans.isEmpty();
        sweptUpTo = orphans.size() < ORPHANS_PER_STEP ? 0 : orphans.getLast().value();
        List<InodeId> closed = orphans.stream().filter(id -> !mayBeOpen(id)).toList();
        closed.forEach(this::discard);
        return !closed.isEmpty();
    }

    private void tidy() {
        if (store.problem() == null
                && exposure.forgetRemoved(
                        id -> peers.find(id).isPresent(), store.geometry().rowsPerStep())) {
            loop.after(TICK, this::tidy);
        }
    }

    private boolean mayBeOpen(InodeId id) {
        Duration absence = credits.hasRoomForWriteDelegations() ? ABSENCE : Duration.ZERO;
        return keepsAll
                || own.mayBeOpen(id)
                || store.unfinishedCopies().involves(id)
                || !claims.foreignTo(PeerId.ORIGIN, id).isEmpty()
                || delegations.of(id).stream()
                        .anyMatch(held -> held.kind() == Wire.Kind.WRITE
                                || (held.kind() == Wire.Kind.READ
                                        && !held.peer().isAwayLongerThan(absence)))
                || peers.all().stream()
                        .anyMatch(peer -> !peer.areClaimsKnown()
                                && !peer.isAwayLongerThan(absence)
                                && exposure.mayHave(peer, id));
    }
}
