package io.flexcache.origin.mirror;

import io.flexcache.origin.change.Orphans;
import io.flexcache.origin.delegation.Access;
import io.flexcache.origin.delegation.Gate;
import io.flexcache.origin.peer.Peers;
import io.flexcache.origin.peer.Standing;
import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.origin.schema.OriginSchema.Incoming;
import io.flexcache.origin.snapshot.Jobs;
import io.flexcache.origin.snapshot.Restores;
import io.flexcache.origin.snapshot.Snapshots;
import io.flexcache.origin.watch.Watches;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.store.schema.Snapshot;
import io.flexcache.store.snapshot.Catalog;
import io.flexcache.store.table.Row;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.UserError;
import io.flexcache.volume.change.Effect;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * Applies a transfer that is whole. It first recalls what the mirror's caches have of it, and then shuts the gate until it is
 * done, so nobody sees a state that the origin never had. A restart goes on with it. Only the loop may call it.
 */
public final class Applying {
    /** The owner of the snapshot with what an old origin had that its successor lacks. */
    private static final String DIVERGED = "diverged";

    private static final int ITEMS_PER_STEP = 64;

    private final Loop loop;
    private final Store store;
    private final Tables tables;
    private final Catalog catalog;
    private final Standing standing;
    private final Peers peers;
    private final Gate gate;
    private final Jobs jobs;
    private final Orphans orphans;
    private final Watches watches;
    private long reached;

    public Applying(
            Loop loop,
            Store store,
            Standing standing,
            Peers peers,
            Gate gate,
            Jobs jobs,
            Orphans orphans,
            Watches watches) {
        this.loop = loop;
        this.store = store;
        this.standing = standing;
        this.peers = peers;
        this.gate = gate;
        this.jobs = jobs;
        this.orphans = orphans;
        this.watches = watches;
        tables = store.tables();
        catalog = store.catalog();
        admitIfWhole();
    }

    void admitIfWhole() {
        gate.admit(this, standing.isWhole() ? Gate.Admitted.ALL : Gate.Admitted.NOBODY);
    }

    /** Completes when the tree is durably the transfer's target. {@code restarted} says that nothing has been served. */
    CompletableFuture<Void> apply(Incoming incoming, boolean restarted) {
        return jobs.alone(() -> {
            reached = 0;
            boolean served = !restarted && standing.hasTheVolume();
            gate.admit(this, served ? Gate.Admitted.OWN_CLIENTS : Gate.Admitted.NOBODY);
            return Attempts.untilDone(loop, served ? this::recallSome : this::awaitEarlierLeases)
                    .thenCompose(_ -> {
                        gate.admit(this, Gate.Admitted.NOBODY);
                        reached = 0;
                        return Attempts.untilDone(loop, () -> applySome(incoming));
                    })
                    .thenRun(this::admitIfWhole);
        });
    }

    private CompletableFuture<Void> awaitEarlierLeases() {
        if (!peers.areAllAccountedFor()) {
            throw new NotYet(loop.pause(Duration.ofMillis(100)));
        }
        return Futures.done();
    }

    private CompletableFuture<Void> recallSome() {
        var rows = tables.rows(OriginSchema.STAGED.all().after(reached), Protocol.MAX_BATCH * 8);
        if (rows.isEmpty()) {
            return Futures.done();
        }
        List<InodeId> inodes = rows.stream()
                .map(row -> new InodeId(row.value().getInode()))
                .distinct()
                .toList();
        throw new NotYet(gate.run(PeerId.ORIGIN, Bytes.EMPTY, ticket -> {
                    ticket.need(inodes, Access.CHANGE);
                    return Futures.done();
                })
                .handleAsync(
                        (_, thrown) -> reached = thrown == null ? rows.getLast().key() : reached, loop));
    }

    private CompletableFuture<Void> applySome(Incoming incoming) {
        store.requireReadyFor(List.of());
        long offset = incoming.transfer().getChangeOffset();
        if (offset > store.tree().changeOffset()) {
            store.tree().raiseAll(offset - store.tree().changeOffset());
            peers.all()
                    .forEach(peer -> Optional.ofNullable(peer.connection())
                            .ifPresent(link -> link.close("all its copies must be checked")));
        }
        var rows = tables.rows(OriginSchema.STAGED.all().after(reached), ITEMS_PER_STEP);
        if (rows.isEmpty()) {
            return finish(incoming);
        }
        store.requireReadyFor(List.of(new InodeId(rows.getFirst().value().getInode())));
        tables.atomically(() -> {
            for (Row<Long, Wire.Item> row : rows) {
                var inode = new InodeId(row.value().getInode());
                if (store.tree().isBusy(inode)) {
                    return;
                }
                apply(inode, row.value());
                tables.delete(OriginSchema.STAGED, row.key());
                reached = row.key();
            }
        });
        throw new NotYet(loop.submit(Futures::done));
    }

    private void apply(InodeId id, Wire.Item item) {
        long stamp = catalog.stamp();
        long offset = item.getOffset();
        switch (item.getChangeCase()) {
            case ATTRIBUTES -> {
                List<Effect> put = List.of(new Effect.PutInode(fitted(Inodes.decode(item.getAttributes()), item)));
                store.reservations().release(id);
                store.tree().apply(put, stamp);
                orphans.forget(id);
                orphans.note(put);
            }
            case GONE -> {
                store.tree().find(id).ifPresent(store.tree()::delete);
                orphans.forget(id);
            }
            case REMOVED -> remove(id, Inodes.decode(item.getRemoved()));
            case ADDED -> {
                Entry entry = Inodes.decode(item.getAdded());
                remove(id, entry.name());
                store.directories()
                        .add(
                                id,
                                new Entry(
                                        entry.name(),
                                        entry.inode(),
                                        entry.type(),
                                        entry.cookie() + cookieShift(id, item)));
            }
            case PIECE -> {
                if (item.getPiece().hasHole()) {
                    store.extents()
                            .punch(id.value(), offset, offset + item.getPiece().getHole(), stamp);
                } else {
                    store.extents()
                            .markLost(
                                    id.value(), offset, offset + item.getPiece().getLost(), stamp);
                }
            }
            case CHANGE_NOT_SET -> {
                Wire.Range staged = item.getStaged();
                store.extents()
                        .adopt(
                                id.value(),
                                offset,
                                staged.getEnd() - staged.getStart(),
                                Staging.STREAM,
                                staged.getStart(),
                                stamp);
            }
        }
    }

    private void remove(InodeId directory, Bytes name) {
        store.directories()
                .find(directory, name)
                .ifPresent(entry -> store.directories().remove(directory, entry));
    }

    /** Going back to a snapshot gives a directory new cookies, and no later one may lie below those. */
    private long cookieShift(InodeId directory, Wire.Item item) {
        return item.hasLastCookieBefore()
                ? store.tree()
                        .find(directory)
                        .map(own -> Math.max(0, own.lastCookie() - item.getLastCookieBefore()))
                        .orElse(0L)
                : 0;
    }

    /** Going back raises change counters too, and Linux takes a lower one for an old answer. */
    private Attributes fitted(Attributes theirs, Wire.Item item) {
        long own = store.tree()
                .find(theirs.id())
                .filter(_ -> !standing.following().isEmpty())
                .map(Attributes::change)
                .orElse(0L);
        long epochs = Math.max(0, Math.ceilDiv(own - theirs.change(), Attributes.CHANGE_EPOCH_STEP));
        return theirs.edit()
                .change(theirs.change() + epochs * Attributes.CHANGE_EPOCH_STEP)
                .lastCookie(theirs.lastCookie() + cookieShift(theirs.id(), item))
                .build();
    }

    private void requireStill() {
        store.requireReadyFor(List.of());
        if (store.tree().awaitsAny()) {
            throw new NotYet(store.progress());
        }
    }

    private CompletableFuture<Void> finish(Incoming incoming) {
        requireStill();
        Wire.Transfer transfer = incoming.transfer();
        tables.atomically(() -> {
            String name = transfer.getName();
            if (!name.isEmpty()) {
                catalog.take(
                        catalog.named(name).isEmpty() ? name : name + ".mirrored",
                        transfer.getOwner(),
                        Inodes.decode(transfer.getTarget()));
            }
            tables.delete(OriginSchema.INCOMING);
            reach(transfer, incoming.asOf());
        });
        if (incoming.items() > 0) {
            watches.missedAll();
        }
        return store.visibility().sync();
    }

    /** Notes that the tree is the transfer's target, and deletes the snapshots that the origin has deleted. */
    void reach(Wire.Transfer transfer, Instant asOf) {
        OriginSchema.Following before = standing.following();
        Set<Wire.Time> kept = Set.copyOf(transfer.getSnapshotsList());
        tables.atomically(() -> {
            if (before.cachesAfter() != transfer.getCachesAfter()) {
                tables.put(OriginSchema.LAST_CACHE, transfer.getCachesAfter());
            }
            tables.put(OriginSchema.INHERITED_COUNTERS, transfer.getCounters());
            tables.put(
                    OriginSchema.FOLLOWING,
                    new OriginSchema.Following(
                            transfer.getLast() ? OriginSchema.Aim.TAKE_OVER_NOW : before.aim(),
                            Optional.of(Inodes.decode(transfer.getTarget())),
                            asOf,
                            false,
                            before.isEmpty() ? 0 : before.ownSnapshots(),
                            transfer.getCachesAfter()));
            catalog.withHidden().stream()
                    .filter(snapshot -> snapshot.isHidden()
                            || !(kept.contains(Inodes.encode(snapshot.created()))
                                    || (!before.isEmpty() && snapshot.id() <= before.ownSnapshots())
                                    || snapshot.owner().equals(Snapshots.FOR_EXPORT)))
                    .forEach(snapshot -> catalog.delete(snapshot, loop.now()));
        });
        Futures.detach(store.progress());
    }

    /**
     * Takes the tree back to a snapshot that its origin has too. What it had beyond that stays in a snapshot of its own, as do
     * all that it has so far.
     */
    CompletableFuture<Void> goBack(Instant time, Restores restores) {
        Snapshot base =
                catalog.takenAt(time).orElseThrow(() -> new UserError("The snapshot that both have was deleted."));
        return Attempts.untilDone(loop, () -> {
                    requireStill();
                    boolean differs = store.versions().next(base.id(), 0).isPresent();
                    tables.atomically(() -> {
                        // A crash may have come after it was taken.
                        if (differs
                                && !(isDiverged(catalog.newest())
                                        && standing.following().state().isEmpty())) {
                            catalog.take(
                                    Snapshots.nameFor("before-following", loop.now()),
                                    DIVERGED,
                                    catalog.timeFor(loop.now()));
                        }
                        note(Optional.empty());
                    });
                    admitIfWhole();
                    return differs ? restores.goBackTo(base) : Futures.done();
                })
                .thenCompose(_ -> {
                    note(Optional.of(time));
                    return store.sync();
                });
    }

    private boolean isDiverged(long snapshot) {
        return catalog.find(snapshot)
                .filter(found -> found.owner().equals(DIVERGED))
                .isPresent();
    }

    private void note(Optional<Instant> state) {
        OriginSchema.Following before = standing.following();
        tables.put(
                OriginSchema.FOLLOWING,
                new OriginSchema.Following(
                        before.aim(),
                        state,
                        state.orElse(Instant.EPOCH),
                        false,
                        catalog.stamp(),
                        before.cachesAfter()));
    }

    /** The last step of a mirror: it keeps its state as a snapshot, which its old origin can follow from. */
    CompletableFuture<Void> bePromoted(OriginSchema.Aim done) {
        return jobs.alone(() -> Attempts.untilDone(loop, () -> {
            requireStill();
            OriginSchema.Following following = standing.following();
            tables.atomically(() -> {
                following
                        .state()
                        .filter(state -> catalog.takenAt(state).isEmpty())
                        .ifPresent(state ->
                                catalog.take(Snapshots.nameFor("promoted", loop.now()), Planning.AT_PROMOTION, state));
                tables.put(OriginSchema.FOLLOWING, following.with(done));
            });
            return store.sync();
        }));
    }
}
