package io.flexcache.e2e.simulation;

import io.flexcache.testkit.World;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The programs at one site. They use only handles that their own node gave them, and check every answer. */
final class Client {
    static final int SLOTS = 12;
    static final List<Bytes> NAMES =
            Stream.of("a", "b", "c", "d", "e").map(Bytes::of).toList();

    static final int SLOT_BYTES = 2048;
    private static final Set<Failure> ORDINARY = EnumSet.of(
            Failure.NO_SUCH_NAME,
            Failure.EXISTS,
            Failure.NOT_A_DIRECTORY,
            Failure.IS_A_DIRECTORY,
            Failure.NOT_EMPTY,
            Failure.INVALID,
            Failure.STALE,
            Failure.NO_SPACE,
            Failure.TRY_LATER,
            Failure.SHARE_DENIED);

    final Site site;
    final List<InodeId> directories = new ArrayList<>(List.of(InodeId.ROOT));
    final List<InodeId> files = new ArrayList<>();
    private final World world;
    private final Model model;
    private final Map<String, Integer> tally;
    private final List<Model.Fact> unstable = new ArrayList<>();
    private final Set<Operation> underWay = new LinkedHashSet<>();
    /** How often it creates or writes beyond its usual mix, so that disks fill. */
    double greed;

    BiConsumer<InodeId, Long> written = (file, start) -> {};
    Predicate<InodeId> isOpen = file -> false;

    Client(World world, Model model, Site site, Map<String, Integer> tally) {
        this.world = world;
        this.model = model;
        this.site = site;
        this.tally = tally;
    }

    /** One request, with the writes that it may make. */
    private final class Operation {
        final String what;
        final long start = world.moment();
        final List<Model.Fact> writes = new ArrayList<>();
        boolean trusted = !site.revoked;

        Operation(String what) {
            this.what = what;
            underWay.add(this);
            world.note(site + " begins " + what);
        }

        Model.Fact write(String cell, long value) {
            writes.add(model.begin(site, cell, value));
            return writes.getLast();
        }

        void saw(String cell, long value) {
            if (trusted) {
                model.saw(site, cell, start, value, writes);
            }
        }

        /** {@code subject} is the inode whose being gone would be checked, or null. */
        <T> CompletableFuture<Failure> run(
                InodeId subject, CompletableFuture<T> request, Consumer<T> succeeded, Consumer<Failure> refused) {
            boolean wasOpen = isOpen.test(subject);
            var ended = new CompletableFuture<Failure>();
            Futures.when(
                    request,
                    answer -> {
                        end("done");
                        succeeded.accept(answer);
                        for (Model.Fact write : writes) {
                            write.end = Math.min(write.end, world.moment());
                            write.certain = trusted && !write.refused;
                        }
                        ended.complete(null);
                    },
                    thrown -> {
                        Failure failure = VolumeException.failureOf(thrown);
                        end(failure.name());
                        boolean diskFailed = failure == Failure.IO && site.mayHaveMetDiskFaultSince(start);
                        world.require(
                                diskFailed || ORDINARY.contains(failure),
                                "Whole",
                                () -> site + " answered " + what + " with " + thrown);
                        writes.forEach(write -> write.refused = !diskFailed);
                        if (failure == Failure.STALE && subject != null && trusted) {
                            List<String> names = model.namesSurelyOf(subject, start);
                            world.require(
                                    names.isEmpty() && !(wasOpen && isOpen.test(subject)),
                                    "Stable handles",
                                    () -> site + " calls " + subject + " stale; it is open or is " + names);
                            files.remove(subject);
                            directories.remove(subject);
                        }
                        refused.accept(failure);
                        ended.complete(failure);
                    });
            return ended;
        }

        private void end(String how) {
            underWay.remove(this);
            // A node whose disk has failed may show what it could not make durable.
            trusted &= !site.revoked && site.store.problem() == null;
            world.note(site + " ends " + what + ": " + how);
            tally.merge(how.equals("done") ? what.split(" ", 2)[0] : how, 1, Integer::sum);
        }
    }

    int underWay() {
        return underWay.size();
    }

    void crashed() {
        underWay.clear();
        unstable.clear();
        model.crashed(site);
    }

    void revoked() {
        underWay.forEach(operation -> operation.trusted = false);
        model.revoked(site);
    }

    static String name(InodeId directory, Bytes name) {
        return "name " + directory.value() + "/" + name;
    }

    static String slot(InodeId file, int slot) {
        return "slot " + file.value() + "@" + slot;
    }

    private void learn(InodeId inode, FileType type) {
        List<InodeId> known = type == FileType.DIRECTORY ? directories : files;
        if (!known.contains(inode)) {
            known.add(inode);
        }
    }

    /** Starts a random operation. */
    void act() {
        InodeId directory = world.chance(0.5) ? directories.getLast() : world.any(directories);
        Bytes name = world.any(NAMES);
        if (world.chance(0.05)) {
            useBriefly(directory, name);
            return;
        }
        int first = world.random.nextInt(SLOTS);
        int count = 1 + world.random.nextInt(Math.min(4, SLOTS - first));
        if (!files.isEmpty() && world.chance(0.03)) {
            InodeId file = world.any(files);
            var allocate = new Mutation.Allocate(file, (long) first * SLOT_BYTES, (long) count * SLOT_BYTES);
            Futures.detach(new Operation("allocate %d from %s".formatted(count, slot(file, first)))
                    .run(file, mutate(allocate), _ -> {}, _ -> {}));
            return;
        }
        int choice = world.chance(greed)
                ? (files.isEmpty() || world.chance(0.25) ? 0 : 40)
                : world.random.nextInt(files.isEmpty() ? 35 : 100);
        InodeId file = files.isEmpty() ? null : world.chance(0.3) ? Collections.min(files) : world.any(files);
        Futures.detach(
                choice < 10
                        ? create(directory, name, FileType.FILE)
                        : choice < 14
                                ? create(directory, name, FileType.DIRECTORY)
                                : choice < 21
                                        ? lookup(directory, name)
                                        : choice < 26
                                                ? list(directory)
                                                : choice < 30
                                                        ? remove(directory, name)
                                                        : choice < 35
                                                                ? rename(
                                                                        directory,
                                                                        name,
                                                                        world.chance(0.5)
                                                                                ? directory
                                                                                : world.any(directories),
                                                                        world.any(NAMES))
                                                                : choice < 37
                                                                        ? link(file, directory, name)
                                                                        : choice < 62
                                                                                ? write(
                                                                                        file,
                                                                                        first,
                                                                                        count,
                                                                                        world.chance(0.6))
                                                                                : choice < 66
                                                                                        ? commit()
                                                                                        : choice < 69
                                                                                                ? clear(
                                                                                                        file,
                                                                                                        first,
                                                                                                        SLOTS - first,
                                                                                                        new Mutation
                                                                                                                .SetAttributes(
                                                                                                                file,
                                                                                                                NewAttributes
                                                                                                                        .ofSize(
                                                                                                                                (long)
                                                                                                                                                first
                                                                                                                                        * SLOT_BYTES),
                                                                                                                null))
                                                                                                : choice < 71
                                                                                                        ? clear(
                                                                                                                file,
                                                                                                                first,
                                                                                                                count,
                                                                                                                new Mutation
                                                                                                                        .Deallocate(
                                                                                                                        file,
                                                                                                                        (long)
                                                                                                                                        first
                                                                                                                                * SLOT_BYTES,
                                                                                                                        (long)
                                                                                                                                        count
                                                                                                                                * SLOT_BYTES))
                                                                                                        : choice < 74
                                                                                                                ? chown(
                                                                                                                        file)
                                                                                                                : choice
                                                                                                                                < 79
                                                                                                                        ? stat(
                                                                                                                                file)
                                                                                                                        : read(
                                                                                                                                file,
                                                                                                                                world
                                                                                                                                                .chance(
                                                                                                                                                        0.5)
                                                                                                                                        ? 0
                                                                                                                                        : first,
                                                                                                                                world
                                                                                                                                                .chance(
                                                                                                                                                        0.5)
                                                                                                                                        ? SLOTS
                                                                                                                                                - first
                                                                                                                                        : count));
    }

    /** Makes a file, writes it and removes it, as a compiler does. */
    private void useBriefly(InodeId directory, Bytes name) {
        Futures.detach(create(directory, name, FileType.FILE).thenAccept(failure -> {
            if (failure == null) {
                InodeId file = files.getLast();
                Futures.detach(write(file, 0, 1, world.chance(0.5))
                        .thenCompose(_ -> remove(directory, name))
                        .thenAccept(refusal -> {
                            boolean stayedHome = refusal == null
                                    && site.store.tree().find(file).isEmpty()
                                    && site.cache != null
                                    && site.cache.delegations().writer(directory) != null;
                            tally.merge("stayed home", stayedHome ? 1 : 0, Integer::sum);
                        }));
            }
        }));
    }

    private CompletableFuture<Outcome> mutate(Mutation mutation) {
        return site.volume.mutate(Caller.ROOT, mutation);
    }

    private CompletableFuture<Failure> create(InodeId directory, Bytes name, FileType type) {
        return bind("create", directory, name, Model.SOMETHING, Mutation.Create.of(directory, name, type, 0777));
    }

    private CompletableFuture<Failure> link(InodeId file, InodeId directory, Bytes name) {
        return bind("link", directory, name, file.value(), new Mutation.Link(file, directory, name));
    }

    private CompletableFuture<Failure> bind(String verb, InodeId directory, Bytes name, long inode, Mutation mutation) {
        String cell = name(directory, name);
        var operation = new Operation(verb + " " + cell);
        Model.Fact write = operation.write(cell, inode);
        return operation.run(
                null,
                mutate(mutation),
                outcome -> {
                    operation.saw(cell, Model.NOTHING);
                    write.value = outcome.subject().id().value();
                    world.note(cell + " is " + write.value);
                    learn(outcome.subject().id(), outcome.subject().type());
                },
                failure -> {
                    if (failure == Failure.EXISTS) {
                        operation.saw(cell, Model.SOMETHING);
                    }
                });
    }

    private CompletableFuture<Failure> remove(InodeId directory, Bytes name) {
        String cell = name(directory, name);
        var operation = new Operation("remove " + cell);
        operation.write(cell, Model.NOTHING);
        return operation.run(
                directory,
                mutate(new Mutation.Remove(directory, name, null)),
                outcome -> operation.saw(cell, outcome.subject().id().value()),
                failure -> sawMissing(operation, cell, failure));
    }

    private static void sawMissing(Operation operation, String cell, Failure failure) {
        if (failure == Failure.NO_SUCH_NAME) {
            operation.saw(cell, Model.NOTHING);
        }
    }

    private CompletableFuture<Failure> rename(InodeId from, Bytes fromName, InodeId to, Bytes toName) {
        String source = name(from, fromName);
        var operation = new Operation("rename " + source + " to " + name(to, toName));
        Model.Fact gone = operation.write(source, Model.NOTHING);
        Model.Fact moved = operation.write(name(to, toName), Model.SOMETHING);
        return operation.run(
                null,
                mutate(new Mutation.Rename(from, fromName, to, toName)),
                outcome -> {
                    moved.value = outcome.subject().id().value();
                    operation.saw(source, moved.value);
                    // Renaming one name of a file onto another of its names does nothing.
                    gone.refused = outcome.before().get(from).change()
                            == outcome.after().get(from).change();
                    moved.refused = gone.refused;
                },
                failure -> {});
    }

    CompletableFuture<Failure> lookup(InodeId directory, Bytes name) {
        String cell = name(directory, name);
        var operation = new Operation("lookup " + cell);
        return operation.run(
                directory,
                site.volume.lookup(Caller.ROOT, directory, name),
                found -> {
                    operation.saw(cell, found.id().value());
                    learn(found.id(), found.type());
                },
                failure -> sawMissing(operation, cell, failure));
    }

    CompletableFuture<Failure> list(InodeId directory) {
        var operation = new Operation("list " + directory.value());
        return operation.run(
                directory,
                site.volume.list(Caller.ROOT, directory, 0, 100),
                listing -> {
                    world.require(
                            listing.last()
                                    && listing.entries().size()
                                            == listing.directory().entries(),
                            "Once, in order",
                            () -> site + " lists " + listing);
                    for (Bytes name : NAMES) {
                        Optional<Entry> entry = listing.entries().stream()
                                .filter(each -> each.name().equals(name))
                                .findFirst();
                        operation.saw(
                                name(directory, name),
                                entry.map(found -> found.inode().value()).orElse(Model.NOTHING));
                        entry.ifPresent(found -> learn(found.inode(), found.type()));
                    }
                },
                failure -> {});
    }

    private CompletableFuture<Failure> write(InodeId file, int first, int count, boolean stable) {
        long value = world.moment();
        var operation = new Operation(
                "write %d of %d to %s%s".formatted(count, value, slot(file, first), stable ? "" : " unstable"));
        ByteBuffer data = ByteBuffer.allocate(count * SLOT_BYTES);
        while (data.hasRemaining()) {
            data.putLong(value);
        }
        IntStream.range(first, first + count)
                .forEach(slot -> operation.write(slot(file, slot), value).unstable = !stable);
        var write = new Mutation.Write(file, (long) first * SLOT_BYTES, data.flip());
        return operation.run(
                file,
                stable ? mutate(write) : site.volume.writeUnstable(Caller.ROOT, write),
                outcome -> {
                    operation.writes.forEach(fact -> fact.unstable = !outcome.stable());
                    unstable.addAll(operation.writes);
                    if (operation.trusted) {
                        written.accept(file, operation.start);
                    }
                },
                failure -> {});
    }

    private CompletableFuture<Failure> commit() {
        List<Model.Fact> covered = List.copyOf(unstable);
        unstable.clear();
        return new Operation("commit")
                .run(null, site.volume.commit(), done -> covered.forEach(fact -> fact.unstable = false), failure -> {});
    }

    private CompletableFuture<Failure> clear(InodeId file, int first, int count, Mutation mutation) {
        var operation = new Operation("clear %d from %s".formatted(count, slot(file, first)));
        IntStream.range(first, first + count).forEach(slot -> operation.write(slot(file, slot), Model.NOTHING));
        return operation.run(file, mutate(mutation), outcome -> {}, failure -> {});
    }

    private CompletableFuture<Failure> chown(InodeId file) {
        int uid = (int) world.moment();
        var operation = new Operation("chown " + file.value() + " to " + uid);
        operation.write("owner " + file.value(), uid);
        return operation.run(
                file,
                mutate(new Mutation.SetAttributes(
                        file, new NewAttributes(null, uid, null, null, null, null, null), null)),
                outcome -> {},
                failure -> {});
    }

    CompletableFuture<Failure> stat(InodeId file) {
        var operation = new Operation("stat " + file.value());
        return operation.run(
                file,
                site.volume.attributes(file),
                found -> operation.saw("owner " + file.value(), found.uid()),
                failure -> {});
    }

    CompletableFuture<Failure> read(InodeId file, int first, int count) {
        var operation = new Operation("read %d from %s".formatted(count, slot(file, first)));
        var bytes = new byte[count * SLOT_BYTES];
        Arrays.fill(bytes, (byte) 0x55);
        ByteBuffer data = ByteBuffer.wrap(bytes);
        return operation.run(
                file,
                site.volume.read(Caller.ROOT, file, (long) first * SLOT_BYTES, data),
                result -> {
                    for (int at = 0; at < bytes.length; at += SLOT_BYTES) {
                        boolean past = at >= result.count();
                        world.require(
                                past || Arrays.equals(bytes, at, at + SLOT_BYTES - 8, bytes, at + 8, at + SLOT_BYTES),
                                "Whole",
                                () -> site + " serves a torn slot of " + file);
                        operation.saw(slot(file, first + at / SLOT_BYTES), past ? Model.NOTHING : data.getLong(at));
                    }
                },
                failure -> {});
    }
}
