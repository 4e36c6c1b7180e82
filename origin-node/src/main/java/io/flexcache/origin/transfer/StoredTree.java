package io.flexcache.origin.transfer;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.store.Store;
import io.flexcache.store.past.PastTree;
import io.flexcache.store.schema.Extent;
import io.flexcache.store.tree.FileTree;
import io.flexcache.transfer.volume.FrozenTree;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.UserError;
import io.flexcache.volume.Volume;
import io.flexcache.volume.loop.Loop;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A snapshot, or the whole of a stopped origin, as a copy reads it. Any thread may call it. */
record StoredTree(Loop loop, Store store, long snapshot) implements FrozenTree {
    private static final int PAGE = 256;

    private PastTree tree() {
        if (snapshot != PastTree.PRESENT && store.catalog().find(snapshot).isEmpty()) {
            throw new UserError("The snapshot was deleted during the copy.");
        }
        return new PastTree(store, snapshot);
    }

    @Override
    public CompletableFuture<Attributes> folder(List<Bytes> path) {
        return loop.call(() -> {
            PastTree tree = tree();
            Attributes at = tree.get(InodeId.ROOT);
            for (Bytes name : path) {
                at = tree.entry(at, name)
                        .map(entry -> tree.get(entry.inode()))
                        .filter(Attributes::isDirectory)
                        .orElseThrow(
                                () -> new UserError("The volume has no folder %s.".formatted(FileTree.describe(path))));
            }
            return at;
        });
    }

    @Override
    public CompletableFuture<Attributes> stream(InodeId id) {
        return loop.call(() -> tree().get(id));
    }

    @Override
    public CompletableFuture<Boolean> has(Attributes folder, Bytes name) {
        return loop.call(() -> tree().entry(folder, name).isPresent());
    }

    @Override
    public CompletableFuture<List<Child>> list(Attributes folder, long afterCookie) {
        return loop.call(() -> {
            PastTree tree = tree();
            return tree.list(folder, afterCookie, PAGE).stream()
                    .map(entry -> new Child(entry, tree.get(entry.inode())))
                    .toList();
        });
    }

    @Override
    public CompletableFuture<Piece> read(Attributes file, long offset) {
        return loop.submit(() -> {
            Extent first = tree().at(file, offset);
            if (!first.hasData()) {
                return completedFuture(new Piece(first.end(), new byte[0], first.content() instanceof Extent.Lost));
            }
            List<Extent> run =
                    tree()
                            .extents(file, offset, offset + Math.min(file.size() - offset, Volume.MAX_TRANSFER_BYTES))
                            .stream()
                            .takeWhile(Extent::hasData)
                            .toList();
            ByteBuffer data = ByteBuffer.allocate((int) (run.getLast().end() - offset));
            return store.reader()
                    .read(run, offset, data)
                    .exceptionally(thrown -> {
                        throw new UserError(
                                "cold data cannot be read from the bucket now; see flexcache status", thrown);
                    })
                    .thenApply(damage -> {
                        if (damage.isEmpty()) {
                            return new Piece(run.getLast().end(), data.array(), false);
                        }
                        Extent bad = damage.getFirst().extent();
                        return bad.start() == offset
                                ? new Piece(bad.end(), new byte[0], true)
                                : new Piece(
                                        bad.start(), Arrays.copyOf(data.array(), (int) (bad.start() - offset)), false);
                    });
        });
    }
}
