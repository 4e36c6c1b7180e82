package io.flexcache.origin.mirror;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.UnsafeByteOperations;
import io.flexcache.origin.damage.Damaged;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.store.data.BlockReader;
import io.flexcache.store.past.Difference;
import io.flexcache.store.schema.Extent;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.VolumeException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;

/** Turns a {@link Difference} into batches, with their data. Only the loop may call it. */
final class Items {
    private static final int BATCH_BYTES = 512 << 10;
    private static final int STEPS_PER_BATCH = 512;

    private final Store store;
    private final Difference difference;
    private Difference.Spot at;

    Items(Store store, Difference difference, Difference.Spot from) {
        this.store = store;
        this.difference = difference;
        at = from;
    }

    @SuppressWarnings("EnumOrdinal")
    static Difference.Spot decode(Wire.Spot spot) {
        return new Difference.Spot(
                new InodeId(spot.getInode()), Difference.Phase.values()[spot.getPhase()], spot.getOffset());
    }

    @SuppressWarnings("EnumOrdinal")
    static Wire.Spot encode(Difference.Spot spot) {
        return Wire.Spot.newBuilder()
                .setInode(spot.inode().value())
                .setPhase(spot.phase().ordinal())
                .setOffset(spot.offset())
                .build();
    }

    /** It fails while data cannot be read for now, and then gives the same batch when it is asked again. */
    CompletableFuture<Wire.Batch.Builder> next() {
        List<CompletableFuture<List<Wire.Item>>> parts = new ArrayList<>();
        Optional<Difference.Spot> reached = Optional.of(at);
        for (long steps = 0, bytes = 0;
                reached.isPresent() && steps < STEPS_PER_BATCH && bytes < BATCH_BYTES;
                steps++) {
            Optional<Difference.Step> step = difference.step(reached.get());
            for (Difference.Change change : step.map(Difference.Step::changes).orElse(List.of())) {
                Wire.Item.Builder item = Wire.Item.newBuilder()
                        .setInode(step.orElseThrow().next().inode().value());
                step.get()
                        .before()
                        .filter(Attributes::isDirectory)
                        .ifPresent(was -> item.setLastCookieBefore(was.lastCookie()));
                if (change instanceof Difference.Written(List<Extent> extents)) {
                    bytes += extents.stream()
                            .filter(Extent::hasData)
                            .mapToLong(Extent::length)
                            .sum();
                    parts.add(read(item, extents));
                } else {
                    Wire.Item whole = describe(item, change).build();
                    bytes += whole.getSerializedSize();
                    parts.add(completedFuture(List.of(whole)));
                }
            }
            reached = step.map(Difference.Step::next);
        }
        Optional<Difference.Spot> next = reached;
        return CompletableFuture.allOf(parts.toArray(CompletableFuture<?>[]::new))
                .thenApply(_ -> {
                    Wire.Batch.Builder batch = Wire.Batch.newBuilder().setLast(next.isEmpty());
                    parts.forEach(part -> batch.addAllItems(part.resultNow()));
                    next.ifPresent(spot -> {
                        at = spot;
                        batch.setNext(encode(spot));
                    });
                    return batch;
                });
    }

    private static Wire.Item.Builder describe(Wire.Item.Builder item, Difference.Change change) {
        return switch (change) {
            case Difference.Put(Attributes inode) -> item.setAttributes(Inodes.encode(inode));
            case Difference.Gone() -> item.setGone(true);
            case Difference.Removed(Bytes name) -> item.setRemoved(Inodes.encode(name));
            case Difference.Added(Entry entry) -> item.setAdded(Inodes.encode(entry));
            case Difference.Written _ -> throw new IllegalArgumentException("Data must be read first");
        };
    }

    /** Data that is certain to be damaged here is so at the mirror too. */
    private CompletableFuture<List<Wire.Item>> read(Wire.Item.Builder item, List<Extent> extents) {
        List<Extent> stored = extents.stream().filter(Extent::hasData).toList();
        long start = extents.getFirst().start();
        ByteBuffer bytes = ByteBuffer.allocate(
                stored.isEmpty() ? 0 : (int) (stored.getLast().end() - start));
        return store.reader().read(stored, start, bytes).thenApply(damage -> {
            if (!damage.stream().allMatch(BlockReader.Damage::certain)) {
                throw new VolumeException(Failure.IO, "some of its data cannot be read for now");
            }
            Set<Extent> lost = damage.stream().map(BlockReader.Damage::extent).collect(Collectors.toSet());
            lost.forEach(extent -> Damaged.report(store, extent));
            List<Wire.Item> items = new ArrayList<>();
            long runStart = start;
            for (int i = 0; i < extents.size(); i++) {
                Extent extent = extents.get(i);
                boolean isData = extent.hasData() && !lost.contains(extent);
                if (isData
                        && i + 1 < extents.size()
                        && extents.get(i + 1).hasData()
                        && !lost.contains(extents.get(i + 1))) {
                    continue;
                }
                Wire.Data.Piece.Builder piece = Wire.Data.Piece.newBuilder();
                if (isData) {
                    piece.setData(UnsafeByteOperations.unsafeWrap(
                            bytes.array(), (int) (runStart - start), (int) (extent.end() - runStart)));
                } else if (extent.content() instanceof Extent.Hole) {
                    piece.setHole(extent.length());
                } else {
                    piece.setLost(extent.length());
                }
                items.add(item.setOffset(runStart).setPiece(piece).build());
                runStart = extent.end();
            }
            return items;
        });
    }
}
