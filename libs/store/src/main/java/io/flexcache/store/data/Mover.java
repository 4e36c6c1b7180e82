package io.flexcache.store.data;

import io.flexcache.store.schema.Extent;
import io.flexcache.store.table.Tables;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Writes live extents again at the log's end, so that their segment can go. Only the loop may call it. */
public final class Mover {
    private final Tables tables;
    private final ExtentTable table;
    private final Extents extents;
    private final BlockReader reader;

    public Mover(Tables tables, ExtentTable table, Extents extents, BlockReader reader) {
        this.tables = tables;
        this.table = table;
        this.extents = extents;
        this.reader = reader;
    }

    /** Moves those whole extents that do not change meanwhile. It leaves, and gives, those that cannot be read. */
    public CompletableFuture<List<BlockReader.Damage>> move(List<Extent> moving) {
        List<BlockReader.Target> targets = moving.stream()
                .map(extent -> new BlockReader.Target(extent, ByteBuffer.allocate((int) extent.length())))
                .toList();
        return reader.read(targets).thenApply(damage -> {
            Set<Extent> unread = damage.stream().map(BlockReader.Damage::extent).collect(Collectors.toSet());
            // Giving no size lets the record run past its segment's end. A gap left there could undo all that is
            // gained.
            tables.atomically(() -> targets.stream()
                    .filter(target -> !unread.contains(target.extent()) && table.contains(target.extent()))
                    .forEach(this::rewrite));
            return damage;
        });
    }

    /** Makes one extent of whole ones that adjoin within a block, unless any changes, or is no longer {@code allowed}, meanwhile. */
    public CompletableFuture<Void> join(List<Extent> run, Predicate<Extent> allowed) {
        Extent first = run.getFirst();
        ByteBuffer data = ByteBuffer.allocate((int) (run.getLast().end() - first.start()));
        return reader.read(run, first.start(), data).thenAccept(damage -> {
            if (damage.isEmpty() && run.stream().allMatch(allowed.and(table::contains))) {
                tables.atomically(data.remaining(), () -> {
                    run.forEach(table::remove);
                    long stamp = run.stream().mapToLong(Extent::stamp).max().orElseThrow();
                    extents.refill(
                            first.stream(),
                            first.start(),
                            data,
                            stamp,
                            run.stream().anyMatch(Mover::isCompressed));
                });
            }
        });
    }

    private static boolean isCompressed(Extent extent) {
        return extent.content() instanceof Extent.Stored block && block.isCompressed();
    }

    private void rewrite(BlockReader.Target target) {
        Extent extent = target.extent();
        table.remove(extent);
        extents.refill(extent.stream(), extent.start(), target.into(), extent.stamp(), isCompressed(extent));
    }
}
