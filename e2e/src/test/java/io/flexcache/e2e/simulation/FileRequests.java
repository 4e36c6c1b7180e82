package io.flexcache.e2e.simulation;

import io.flexcache.testkit.World;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Copy;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.VolumeException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/** Requests for the data and owners of files at one site, with what each answer shows. A file is a row of slots. */
final class FileRequests {
    static final int SLOTS = 12;
    static final int SLOT_BYTES = 2048;

    private final World world;
    private final Site site;
    private final Operations operations;
    private final List<Model.Fact> unstable = new ArrayList<>();
    BiConsumer<InodeId, Long> written = (file, start) -> {};

    FileRequests(World world, Site site, Operations operations) {
        this.world = world;
        this.site = site;
        this.operations = operations;
    }

    void crashed() {
        unstable.clear();
    }

    static String slot(InodeId file, int slot) {
        return "slot " + file.value() + "@" + slot;
    }

    CompletableFuture<Failure> write(InodeId file, int first, int count, boolean stable) {
        long value = world.moment();
        var operation = operations.begin(
                "write %d of %d to %s%s".formatted(count, value, slot(file, first), stable ? "" : " unstable"));
        ByteBuffer data = ByteBuffer.allocate(count * SLOT_BYTES);
        while (data.hasRemaining()) {
            data.putLong(value);
        }
        IntStream.range(first, first + count)
                .forEach(slot -> operation.write(slot(file, slot), value).unstable = !stable);
        var write = new Mutation.Write(file, bytes(first), data.flip());
        return operation.run(
                file,
                stable ? site.volume.mutate(Caller.ROOT, write) : site.volume.writeUnstable(Caller.ROOT, write),
                outcome -> {
                    operation.writes.forEach(fact -> fact.unstable = !outcome.stable());
                    unstable.addAll(operation.writes);
                    if (operation.trusted) {
                        written.accept(file, operation.start);
                    }
                },
                failure -> {});
    }

    CompletableFuture<Failure> copy(InodeId source, int from, InodeId target, int to, int count) {
        var operation =
                operations.begin("copy %d from %s to %s".formatted(count, slot(source, from), slot(target, to)));
        IntStream.range(0, count).forEach(at -> operation.copy(slot(source, from + at), slot(target, to + at)));
        return run(operation, new Copy(source, bytes(from), target, bytes(to), bytes(count)));
    }

    /** Copies the first slots of a file in a snapshot, which has these cells. */
    CompletableFuture<Failure> copyBack(InodeId source, Map<String, Long> snapshot, InodeId target, int count) {
        var operation = operations.begin("copy-back %d from %s to %s".formatted(count, source, target));
        IntStream.range(0, count).forEach(at -> operation.write(slot(target, at), snapshot.get(slot(source, at))));
        return run(operation, new Copy(source, 0, target, 0, bytes(count)));
    }

    private CompletableFuture<Failure> run(Operations.Operation operation, Copy copy) {
        return operation.run(
                null,
                site.volume.copy(Caller.ROOT, copy).thenAccept(result -> {
                    if (result instanceof Copy.Declined) {
                        throw new VolumeException(Failure.TRY_LATER);
                    }
                }),
                _ -> {
                    if (operation.trusted) {
                        written.accept(copy.target(), operation.start);
                    }
                },
                _ -> {});
    }

    CompletableFuture<Failure> commit() {
        List<Model.Fact> covered = List.copyOf(unstable);
        unstable.clear();
        return operations
                .begin("commit")
                .run(null, site.volume.commit(), done -> covered.forEach(fact -> fact.unstable = false), failure -> {});
    }

    private static long bytes(int slots) {
        return (long) slots * SLOT_BYTES;
    }

    CompletableFuture<Failure> allocate(InodeId file, int first, int count) {
        var allocate = new Mutation.Allocate(file, bytes(first), bytes(count));
        return operations
                .begin("allocate %d from %s".formatted(count, slot(file, first)))
                .run(file, site.volume.mutate(Caller.ROOT, allocate), _ -> {}, _ -> {});
    }

    CompletableFuture<Failure> truncate(InodeId file, int slots) {
        return clear(
                file, slots, SLOTS - slots, new Mutation.SetAttributes(file, NewAttributes.ofSize(bytes(slots)), null));
    }

    CompletableFuture<Failure> deallocate(InodeId file, int first, int count) {
        return clear(file, first, count, new Mutation.Deallocate(file, bytes(first), bytes(count)));
    }

    private CompletableFuture<Failure> clear(InodeId file, int first, int count, Mutation mutation) {
        var operation = operations.begin("clear %d from %s".formatted(count, slot(file, first)));
        IntStream.range(first, first + count).forEach(slot -> operation.write(slot(file, slot), Model.NOTHING));
        return operation.run(file, site.volume.mutate(Caller.ROOT, mutation), outcome -> {}, failure -> {});
    }

    CompletableFuture<Failure> chown(InodeId file) {
        int uid = (int) world.moment();
        var operation = operations.begin("chown " + file.value() + " to " + uid);
        operation.write("owner " + file.value(), uid);
        return operation.run(
                file,
                site.volume.mutate(
                        Caller.ROOT,
                        new Mutation.SetAttributes(
                                file, new NewAttributes(null, uid, null, null, null, null, null), null)),
                outcome -> {},
                failure -> {});
    }

    CompletableFuture<Failure> stat(InodeId file) {
        var operation = operations.begin("stat " + file.value());
        return operation.run(
                file,
                site.volume.attributes(file),
                found -> operation.saw("owner " + file.value(), found.uid()),
                failure -> {});
    }

    CompletableFuture<Failure> read(InodeId file, int first, int count) {
        var operation = operations.begin("read %d from %s".formatted(count, slot(file, first)));
        var bytes = new byte[count * SLOT_BYTES];
        Arrays.fill(bytes, (byte) 0x55);
        ByteBuffer data = ByteBuffer.wrap(bytes);
        return operation.run(
                file,
                site.volume.read(Caller.ROOT, file, bytes(first), data),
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
