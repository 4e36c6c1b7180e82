package io.flexcache.origin.snapshot;

import io.flexcache.admin.api.SnapshotInfo;
import io.flexcache.admin.text.Sizes;
import io.flexcache.origin.change.Orphans;
import io.flexcache.origin.change.Recount;
import io.flexcache.origin.delegation.Gate;
import io.flexcache.origin.peer.Standing;
import io.flexcache.origin.quota.Quotas;
import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.origin.watch.Watches;
import io.flexcache.store.Store;
import io.flexcache.store.past.Rollback;
import io.flexcache.store.past.RollbackCost;
import io.flexcache.store.schema.Snapshot;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.logging.Logger;

/**
 * Takes the volume back to a snapshot. Once every delegation is back, one record commits the restore. From then on
 * every request waits, and a restart goes on with it, so nobody sees a mixture. Only the loop may call it.
 */
public final class Restores {
    private static final Logger LOG = Logger.getLogger(Restores.class.getName());

    private final Loop loop;
    private final Store store;
    private final Gate gate;
    private final Jobs jobs;
    private final Function<String, Recalling> recalls;
    private final Quotas quotas;
    private final Orphans orphans;
    private final Recount recount;
    private final Watches watches;
    private final Standing standing;
    private boolean underWay;

    /** {@code recalls} begins a wait for the caches, given its purpose. */
    public Restores(
            Loop loop,
            Store store,
            Gate gate,
            Jobs jobs,
            Function<String, Recalling> recalls,
            Quotas quotas,
            Orphans orphans,
            Recount recount,
            Watches watches,
            Standing standing) {
        this.standing = standing;
        this.watches = watches;
        this.loop = loop;
        this.store = store;
        this.gate = gate;
        this.jobs = jobs;
        this.recalls = recalls;
        this.quotas = quotas;
        this.orphans = orphans;
        this.recount = recount;
        store.onRecovery(this::finishInterrupted);
        finishInterrupted();
    }

    private void finishInterrupted() {
        store.catalog()
                .restoring()
                .filter(_ -> jobs.pending().stream().noneMatch(Jobs.Job::isRestore))
                .ifPresent(snapshot -> {
                    underWay = true;
                    gate.admit(this, Gate.Admitted.NOBODY);
                    Futures.detach(jobs.add(
                            new Jobs.Job(true, snapshot.name(), ""),
                            () -> rollBack(snapshot).whenComplete((_, _) -> ended())));
                });
    }

    public boolean isUnderWay() {
        return underWay;
    }

    /** Completes once the volume is as the snapshot has it. */
    public CompletableFuture<Void> restore(String name) {
        return restore(new Jobs.Job(true, name, ""));
    }

    /** The same for a mirror that returns to its origin's history. The snapshot may be hidden. */
    public CompletableFuture<Void> goBackTo(Snapshot snapshot) {
        return restore(
                new Jobs.Job(true, snapshot.name(), ""),
                () -> store.catalog()
                        .find(snapshot.id())
                        .orElseThrow(() -> new UserError("The snapshot was deleted.")));
    }

    /** Restores once for this owner, however often it asks, and says at once how that is. */
    public SnapshotInfo ensure(String name, String owner) {
        Snapshots.checkOwner(owner);
        var job = new Jobs.Job(true, name, owner);
        if (!store.tables().contains(OriginSchema.RESTORES, Bytes.of(owner))) {
            return jobs.ensure(job, () -> restore(job));
        }
        return underWay || store.problem() != null
                ? Jobs.describe(job)
                : new SnapshotInfo(name, SnapshotInfo.State.READY, null, owner, "");
    }

    private CompletableFuture<Void> restore(Jobs.Job job) {
        standing.requirePrimary("restore a snapshot");
        store.catalog().get(job.name());
        return restore(job, () -> store.catalog().get(job.name()));
    }

    private CompletableFuture<Void> restore(Jobs.Job job, Supplier<Snapshot> named) {
        return jobs.add(job, () -> {
            Snapshot snapshot = named.get();
            underWay = true;
            var cost = new RollbackCost(store, snapshot);
            var recalling = recalls.apply("restore the snapshot \"%s\"".formatted(job.name()));
            return stepThrough(() -> {
                        store.requireReadyFor(List.of());
                        if (store.catalog().isReclaiming() || store.extents().isClearingAny()) {
                            throw new NotYet(store.progress());
                        }
                        return cost.step();
                    })
                    .thenCompose(_ -> Attempts.untilDone(loop, () -> {
                        requireRoom(snapshot, cost.bytes());
                        recalling.writes();
                        recalling.reads();
                        store.requireReadyFor(List.of());
                        commit(snapshot, job.owner());
                        return rollBack(snapshot);
                    }))
                    .whenComplete((_, _) -> {
                        recalling.end();
                        ended();
                    });
        });
    }

    private void requireRoom(Snapshot snapshot, long bytes) {
        if (bytes > store.room().freeBytes()) {
            throw new UserError(
                    "Cannot restore the snapshot \"%s\": that takes %s while newer snapshots are kept, and %s is free. Delete the newer ones, or grow the origin."
                            .formatted(
                                    snapshot.name(),
                                    Sizes.format(bytes),
                                    Sizes.format(store.room().freeBytes())));
        }
    }

    private void commit(Snapshot snapshot, String owner) {
        store.tables().atomically(() -> {
            store.catalog().beginRestore(snapshot);
            if (!owner.isEmpty()) {
                store.tables().add(OriginSchema.RESTORES, Bytes.of(owner));
            }
        });
        quotas.refresh();
        gate.admit(this, Gate.Admitted.NOBODY);
    }

    private CompletableFuture<Void> rollBack(Snapshot snapshot) {
        LOG.info(() -> "Restoring the snapshot " + snapshot.name());
        var rollback = new Rollback(store, snapshot, loop.now(), orphans::forget);
        return stepThrough(rollback::step)
                .thenCompose(_ -> {
                    store.tables().atomically(() -> {
                        store.catalog().endRestore();
                        watches.missedAll();
                        recount.startOver();
                    });
                    return store.visibility().sync();
                })
                .thenRun(() -> LOG.info(() -> "Restored the snapshot " + snapshot.name()));
    }

    /** After a disk's failure in the middle, the gate stays shut until the disk is back and the work is finished. */
    private void ended() {
        underWay = store.catalog().restoring().isPresent();
        quotas.refresh();
        gate.admit(this, underWay ? Gate.Admitted.NOBODY : Gate.Admitted.ALL);
    }

    /** Gives each step a turn of its own, so that leases and the status are served meanwhile. */
    private CompletableFuture<Void> stepThrough(BooleanSupplier step) {
        return Attempts.untilDone(loop, () -> {
            if (step.getAsBoolean()) {
                var turn = new CompletableFuture<Void>();
                loop.execute(() -> turn.complete(null));
                throw new NotYet(turn);
            }
            return Futures.done();
        });
    }
}
