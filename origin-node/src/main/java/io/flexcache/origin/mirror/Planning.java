package io.flexcache.origin.mirror;

import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Standing;
import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.origin.snapshot.Restores;
import io.flexcache.origin.snapshot.Snapshots;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.trust.Address;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.store.past.Difference;
import io.flexcache.store.schema.Snapshot;
import io.flexcache.store.snapshot.Catalog;
import io.flexcache.volume.UserError;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Chooses what one mirror is sent next: from which snapshot, and up to which. Only the loop may call it. */
final class Planning {
    /** The owner of the snapshot that a mirror takes when it is promoted, for its old origin to start from. */
    static final String AT_PROMOTION = "promotion";
    /** Each hidden snapshot costs the origin a version of what then changes. */
    private static final Duration PERIOD = Duration.ofSeconds(1);

    /** {@code base} and {@code target} are snapshots' ids. They are equal if no items are to follow. */
    record Plan(Wire.Transfer.Builder transfer, long base, long target, Difference.Spot from) {}

    private final Loop loop;
    private final Store store;
    private final Catalog catalog;
    private final Standing standing;
    private final Peer peer;
    private final Restores restores;
    private final Runnable changed;
    private long notBefore;

    /** {@code changed} hears that the mirror may have moved, or need fewer snapshots. */
    Planning(Loop loop, Store store, Standing standing, Peer peer, Restores restores, Runnable changed) {
        this.loop = loop;
        this.store = store;
        this.standing = standing;
        this.peer = peer;
        this.restores = restores;
        this.changed = changed;
        catalog = store.catalog();
        notBefore = loop.nanos();
    }

    private static boolean isMirrored(Snapshot snapshot) {
        return !snapshot.owner().equals(Snapshots.FOR_EXPORT)
                && !snapshot.owner().equals(AT_PROMOTION);
    }

    /** One attempt. The plan is durable when it is given. */
    CompletableFuture<Plan> plan(Wire.Follow follow) {
        OriginSchema.Mirror before = standing.mirror(peer.id()).orElseThrow(() -> new UserError(Protocol.REMOVED));
        standing.fence().filter(fence -> !fence.successor().equals(peer.id())).ifPresent(fence -> {
            throw new UserError(
                    "It has given way to the mirror \"%s\". Get an offer from that one.".formatted(fence.name()));
        });
        store.requireReadyFor(List.of());
        if (restores.isUnderWay()) {
            throw new NotYet(loop.pause(PERIOD));
        }
        Optional<Snapshot> base = base(follow);
        long baseId = base.map(Snapshot::id).orElse(0L);
        boolean atBase = base.map(found -> Inodes.encode(found.created()).equals(follow.getState()))
                .orElse(true);
        Optional<Snapshot> begun = catalog.find(before.target())
                .filter(found -> before.base() == baseId
                        && Inodes.encode(found.created()).equals(follow.getTarget()));
        boolean last = standing.fence().isPresent();
        Snapshot target = atBase ? begun.orElseGet(() -> next(base, last)) : base.orElseThrow();

        var row = new OriginSchema.Mirror(
                Address.parse(follow.getAddress()).toString(), before.cachesAfter(), baseId, target.id());
        if (!row.equals(before)) {
            store.tables().put(OriginSchema.MIRRORS, peer.id(), row);
            base.filter(found -> found.owner().equals(AT_PROMOTION)).ifPresent(found -> {
                // Only the old origin has that state.
                store.tables().delete(OriginSchema.OLD_ORIGIN_UNFENCED);
                catalog.hide(found, loop.now());
            });
            changed.run();
        }
        boolean current = isCurrent(target);
        Wire.Transfer.Builder transfer = Wire.Transfer.newBuilder()
                .setTarget(Inodes.encode(target.created()))
                .setAgeMillis(
                        current
                                ? 0
                                : Math.max(
                                        0,
                                        Duration.between(target.created(), loop.now())
                                                .toMillis()))
                .setLast(last && atBase && current && newerThan(target.id()).isEmpty())
                .setCachesAfter(before.cachesAfter())
                .setChangeOffset(store.tree().changeOffset());
        base.ifPresent(found -> transfer.setBase(Inodes.encode(found.created())));
        if (!target.isHidden() && isMirrored(target)) {
            transfer.setName(target.name()).setOwner(target.owner());
        }
        catalog.all().forEach(snapshot -> transfer.addSnapshots(Inodes.encode(snapshot.created())));
        var plan = new Plan(
                transfer,
                baseId,
                target.id(),
                begun.isPresent() ? Items.decode(follow.getFrom()) : Difference.Spot.START);
        return store.sync().thenApply(_ -> plan);
    }

    /** The mirror's state, or else the newest snapshot that both have. */
    private Optional<Snapshot> base(Wire.Follow follow) {
        Set<Wire.Time> theirs = Set.copyOf(follow.getSnapshotsList());
        Optional<Snapshot> base = Optional.of(follow)
                .filter(Wire.Follow::hasState)
                .flatMap(_ -> catalog.takenAt(Inodes.decode(follow.getState())))
                .or(() -> catalog.withHidden().reversed().stream()
                        .filter(snapshot -> theirs.contains(Inodes.encode(snapshot.created())))
                        .findFirst());
        if (base.isEmpty() && !follow.getEmpty()) {
            throw new UserError(
                    "The two have no snapshot in common, so the mirror cannot catch up. Start a new one on an empty folder. While this one is stopped, \"flexcache export\" reads what it has.");
        }
        return base;
    }

    private Optional<Snapshot> newerThan(long id) {
        return catalog.all().stream()
                .filter(snapshot -> snapshot.id() > id && isMirrored(snapshot))
                .findFirst();
    }

    private boolean isCurrent(Snapshot snapshot) {
        return store.versions().next(snapshot.id(), 0).isEmpty();
    }

    /** Users' snapshots go first, in their order. Then comes the present, which is the base itself if nothing has changed. */
    private Snapshot next(Optional<Snapshot> base, boolean hurried) {
        Optional<Snapshot> waiting = newerThan(base.map(Snapshot::id).orElse(0L));
        if (waiting.isPresent()) {
            return waiting.get();
        }
        if (!hurried && notBefore - loop.nanos() > 0) {
            throw new NotYet(loop.pause(Duration.ofNanos(notBefore - loop.nanos())));
        }
        if (store.tree().awaitsAny()) {
            throw new NotYet(store.progress());
        }
        notBefore = loop.nanos() + PERIOD.toNanos();
        return base.filter(this::isCurrent)
                .orElseGet(() -> catalog.take(Snapshot.HIDDEN, "", catalog.timeFor(loop.now())));
    }
}
