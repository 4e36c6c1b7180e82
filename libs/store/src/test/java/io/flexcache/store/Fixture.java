package io.flexcache.store;

import io.flexcache.store.crypto.KeyFiles;
import io.flexcache.store.data.Census;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.store.folder.OpenNode;
import io.flexcache.store.schema.Extent;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Copy;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.change.Plan;
import io.flexcache.volume.change.Planner;
import io.flexcache.volume.change.TreeView;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.NotYet;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** A real folder with one store in it, used a step at a time. */
final class Fixture implements AutoCloseable {
    static final long SIZE = 64 << 20;

    final Path folder;
    OpenNode node;
    KeyFiles keys;

    Fixture(Path folder) {
        this(folder, KeyFiles.NONE);
    }

    Fixture(Path folder, KeyFiles keys) {
        this(folder, keys, true);
    }

    static Fixture reopen(Path folder, KeyFiles keys) {
        return new Fixture(folder, keys, false);
    }

    private Fixture(Path folder, KeyFiles keys, boolean anew) {
        this.keys = keys;
        this.folder = folder;
        open();
        if (!anew) {
            return;
        }
        on(() -> {
            store().tree().put(Planner.root(Instant.now()));
            return store().sync();
        });
    }

    void open() {
        node = OpenNode.open(folder, DataFolder.Role.ORIGIN, SIZE, keys);
    }

    Store store() {
        return node.store();
    }

    <T> T on(Supplier<CompletableFuture<T>> work) {
        return node.loop().await(work);
    }

    <T> T get(Supplier<T> work) {
        return node.loop().call(work).join();
    }

    /** Stops without a checkpoint. */
    void crash() throws IOException {
        node.loop().close();
        node.store().close();
        node.folder().close();
    }

    Attributes apply(Mutation mutation) {
        return on(() -> Attempts.untilDone(node.loop(), () -> {
            Plan plan = Planner.plan(new View(store()), Caller.ROOT, mutation, Instant.now());
            store().requireReadyFor(plan.changed());
            store().tree().apply(plan.effects(), 0);
            return store().sync().thenApply(synced -> plan.outcome().subject());
        }));
    }

    InodeId create(String name) {
        return apply(Mutation.Create.of(InodeId.ROOT, Bytes.of(name), FileType.FILE, 0644))
                .id();
    }

    void write(InodeId file, long offset, byte[] data) {
        apply(new Mutation.Write(file, offset, ByteBuffer.wrap(data)));
    }

    /** It may be unfinished when this returns. */
    void copy(Copy copy) {
        on(() -> Attempts.untilDone(node.loop(), () -> {
            beginCopy(copy);
            return store().sync();
        }));
    }

    /** Only the loop may call it. */
    void beginCopy(Copy copy) {
        Plan plan = Planner.plan(new View(store()), Caller.ROOT, copy, Instant.now());
        long count = copy.done(plan.outcome()).count();
        Census.Tally brought = store().census()
                .of(store().tree().get(copy.source()), copy.sourceOffset(), copy.sourceOffset() + count);
        store().requireReadyFor(List.of(copy.source(), copy.target()));
        store().tables().atomically(() -> {
            store().tree().apply(plan.effects(), 0);
            store().copier().begin(copy, count, brought, 0);
        });
    }

    /** Fails on damage. */
    byte[] read(InodeId file) {
        ByteBuffer into =
                ByteBuffer.allocate((int) get(() -> store().tree().get(file)).size());
        Arrays.fill(into.array(), (byte) 0x55);
        if (!on(() -> store().reader().read(store().extents().list(file.value(), 0, into.capacity()), 0, into))
                .isEmpty()) {
            throw new VolumeException(Failure.IO);
        }
        return into.array();
    }

    /** Once all that was freed is gone. */
    long liveBytes() {
        on(() -> Attempts.untilDone(node.loop(), () -> {
            if (store().tree().awaitsAny()) {
                throw new NotYet(store().progress());
            }
            return Futures.done();
        }));
        return get(() -> store().ledger().liveBytes());
    }

    Extent.Stored firstBlock(InodeId file) {
        return (Extent.Stored)
                get(() -> store().extents().list(file.value(), 0, 1)).getFirst().content();
    }

    void flipBit(long segment, long offset) throws IOException {
        try (var file = FileChannel.open(
                folder.resolve("log/%012d.segment".formatted(segment)),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE)) {
            ByteBuffer one = ByteBuffer.allocate(1);
            file.read(one, offset);
            file.write(one.put(0, (byte) (one.get(0) ^ 1)).flip(), offset);
        }
    }

    static byte[] random(long seed, int length) {
        var bytes = new byte[length];
        new Random(seed).nextBytes(bytes);
        return bytes;
    }

    @Override
    public void close() {
        node.close();
    }

    private record View(Store store) implements TreeView {
        @Override
        public Attributes inode(InodeId id) {
            return store.tree().get(id);
        }

        @Override
        public Optional<Entry> entry(InodeId directory, Bytes name) {
            return store.directories().find(directory, name);
        }

        @Override
        public InodeId allocate() {
            return new InodeId(store.tables().log().appended() + 2);
        }
    }
}
