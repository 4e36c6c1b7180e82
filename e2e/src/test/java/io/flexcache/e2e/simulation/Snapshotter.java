package io.flexcache.e2e.simulation;

import io.flexcache.admin.api.SnapshotAdmin;
import io.flexcache.admin.api.SnapshotRequest;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.table.Tables;
import io.flexcache.testkit.SimulatedLoop;
import io.flexcache.testkit.World;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Entry;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.UserError;
import io.flexcache.volume.loop.Futures;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * An administrator who takes, reads, deletes and restores snapshots during a storm. A snapshot must hold all that was
 * acknowledged before it was asked for, and must never change. A restore is a write of all that the snapshot holds.
 */
final class Snapshotter {

    private final World world;
    private final Model model;
    private final Site origin;
    private final Map<String, Integer> tally;
    private final Map<String, Map<String, Long>> taken = new LinkedHashMap<>();
    private SimulatedLoop busyIn;
    private int count;
    private boolean restoring;

    Snapshotter(World world, Model model, Site origin, Map<String, Integer> tally) {
        this.world = world;
        this.model = model;
        this.origin = origin;
        this.tally = tally;
    }

    boolean isBusy() {
        return busyIn != null && busyIn.isAlive();
    }

    /** A restore removes files even if they are open. */
    boolean hasRestored() {
        return restoring;
    }

    void act() {
        if (isBusy() || !origin.isUp()) {
            return;
        }
        int choice = taken.isEmpty() ? 0 : world.random.nextInt(10);
        String name = choice < 5 ? "s" + count++ : world.any(List.copyOf(taken.keySet()));
        busyIn = origin.loop;
        Futures.when(
                choice < 5 ? take(name) : choice < 7 ? restore(name) : choice < 9 ? delete(name) : check(name),
                _ -> busyIn = null,
                thrown -> {
                    busyIn = null;
                    world.note("The administrator is refused: " + thrown.getMessage());
                    world.require(
                            thrown instanceof UserError || origin.store.problem() != null,
                            "Whole",
                            () -> "a snapshot fails with " + thrown);
                });
    }

    /** One of the origin's clients copies a file out of a snapshot, which may be deleted or restored meanwhile. */
    void copyBack(Client client) {
        if (taken.isEmpty() || !origin.isUp() || client.handles.files.isEmpty()) {
            return;
        }
        String name = world.any(List.copyOf(taken.keySet()));
        InodeId file = world.any(client.handles.files);
        if (taken.get(name).containsKey(FileRequests.slot(file, 0))) {
            Futures.detach(client.data.copyBack(
                    new InodeId(file.value(), origin.store.catalog().get(name).id()),
                    taken.get(name),
                    world.chance(0.5) ? file : world.any(client.handles.files),
                    1 + world.random.nextInt(FileRequests.SLOTS / 2)));
        }
    }

    private void count(String what) {
        world.note("The administrator is done: " + what);
        tally.merge(what, 1, Integer::sum);
    }

    private CompletableFuture<Void> take(String name) {
        long start = world.moment();
        world.note("The administrator takes " + name);
        return origin.originAdmin()
                .snapshots()
                .create(new SnapshotRequest(name, null))
                .thenCompose(_ -> read(name))
                .thenAccept(content -> {
                    content.forEach((cell, value) -> model.held(name, cell, start, value));
                    taken.put(name, content);
                    count("snapshot");
                });
    }

    private CompletableFuture<Void> delete(String name) {
        taken.remove(name);
        world.note("The administrator deletes " + name);
        return origin.originAdmin().snapshots().delete(name, null).thenRun(() -> count("snapshot deleted"));
    }

    private CompletableFuture<Void> restore(String name) {
        restoring = true;
        world.note("The administrator restores " + name);
        List<Model.Fact> writes = model.beginRestore(origin, taken.get(name));
        return origin.originAdmin().snapshots().restore(name).whenComplete((_, thrown) -> {
            boolean refused = thrown != null && Futures.cause(thrown) instanceof UserError;
            if (thrown == null || refused) {
                model.endRestore(writes, refused);
                count(refused ? "restore refused" : "restore");
            }
        });
    }

    private CompletableFuture<Void> check(String name) {
        return read(name)
                .thenAccept(content -> world.require(
                        content.equals(taken.get(name)),
                        "Snapshots never change",
                        () -> name + " was " + taken.get(name) + " and is " + content));
    }

    /** In calm: every snapshot is as it was, and deleting them all frees all that they held. */
    void finish(Sites sites) {
        taken.keySet().forEach(name -> world.await(check(name)));
        SnapshotAdmin admin = origin.originAdmin().snapshots();
        world.await(admin.list()).forEach(snapshot -> world.await(admin.delete(snapshot.name(), null)));
        world.runUntil(() -> !origin.store.catalog().isReclaiming(), Duration.ofMinutes(1));
        Tables tables = origin.store.tables();
        boolean shadows = tables.rows(StoreSchema.EXTENTS.all()).stream().anyMatch(row -> row.key().stream() < 0)
                || tables.rows(StoreSchema.NAMES.all()).stream()
                        .anyMatch(row -> row.key().directory().value() < 0)
                || tables.rows(StoreSchema.LISTINGS.all()).stream()
                        .anyMatch(row -> row.key().directory().value() < 0);
        world.require(
                !shadows
                        && origin.store.versions().keptBytes() == 0
                        && Stream.of(StoreSchema.SNAPSHOTS, StoreSchema.VERSIONS, StoreSchema.SNAPSHOT_VERSIONS)
                                .allMatch(table -> tables.rows(table.all()).isEmpty()),
                "Waiting ends",
                () -> "deleted snapshots still take space");
    }

    /** It goes by the snapshot's id, since a restore that a restart resumed keeps the root's names waiting. */
    private CompletableFuture<Map<String, Long>> read(String name) {
        var content = new TreeMap<String, Long>();
        return visit(
                        new InodeId(
                                InodeId.ROOT.value(),
                                origin.store.catalog().get(name).id()),
                        content)
                .thenApply(_ -> content);
    }

    private CompletableFuture<Void> visit(InodeId directory, Map<String, Long> content) {
        return origin.volume.list(Caller.ROOT, directory, 0, 100).thenCompose(listing -> {
            world.require(
                    listing.entries().size() == listing.directory().entries(),
                    "Once, in order",
                    () -> "a snapshot lists " + listing);
            NameRequests.NAMES.forEach(name -> content.put(NameRequests.name(directory, name), Model.NOTHING));
            CompletableFuture<Void> rest = Futures.done();
            for (Entry entry : listing.entries()) {
                content.put(
                        NameRequests.name(directory, entry.name()),
                        entry.inode().value());

                rest = rest.thenCompose(_ -> origin.volume.lookup(Caller.ROOT, directory, entry.name()))
                        .thenCompose(
                                found -> found.isDirectory() ? visit(found.id(), content) : readFile(found, content));
            }
            return rest;
        });
    }

    private CompletableFuture<Void> readFile(Attributes file, Map<String, Long> content) {
        content.put("owner " + file.id().value(), (long) file.uid());
        ByteBuffer data = ByteBuffer.allocate(FileRequests.SLOTS * FileRequests.SLOT_BYTES);
        return origin.volume
                .read(Caller.ROOT, file.id(), 0, data)
                .thenAccept(_ -> IntStream.range(0, FileRequests.SLOTS)
                        .forEach(slot -> content.put(
                                FileRequests.slot(file.id(), slot), data.getLong(slot * FileRequests.SLOT_BYTES))));
    }
}
