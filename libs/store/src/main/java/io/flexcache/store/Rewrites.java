package io.flexcache.store;

import io.flexcache.store.data.Census;
import io.flexcache.store.data.ExtentTable;
import io.flexcache.store.data.Extents;
import io.flexcache.store.data.Mover;
import io.flexcache.store.schema.Extent;
import io.flexcache.store.snapshot.Catalog;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.InodeId;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.SequencedSet;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Lets a full volume take a write over what a file already holds. Each small one splits a block, and the pieces' rows take
 * room, so the block is joined again. Only the loop may call it.
 */
public final class Rewrites {
    /** Changes wait while more blocks than this are split. */
    private static final int MAX_SPLIT = 64;

    private record Block(long stream, long start) {}

    private final Extents extents;
    private final ExtentTable table;
    private final Census census;
    private final Catalog catalog;
    private final Mover mover;
    private final Room room;
    private final SequencedSet<Block> split = new LinkedHashSet<>();

    Rewrites(Extents extents, ExtentTable table, Census census, Catalog catalog, Mover mover, Room room) {
        this.extents = extents;
        this.table = table;
        this.census = census;
        this.catalog = catalog;
        this.mover = mover;
        this.room = room;
    }

    /** Whether a write of this range gives back the room that it takes, and so may be made without any. */
    public boolean admits(Attributes file, long start, long end) {
        return end <= file.size()
                && room.isWithinMargin()
                && census.ofTransfer(file, start, end).held() == end - start
                && extents.stored(file.id().value(), start, end, Integer.MAX_VALUE).stream()
                        .noneMatch(this::outlastsWrite);
    }

    private boolean outlastsWrite(Extent extent) {
        return extent.hasData() && (catalog.holds(extent) || table.hasOtherUsers(extent) || table.isCold(extent));
    }

    /** Follows a write that was admitted so. */
    public void made(InodeId file, long start, long end) {
        for (long edge : List.of(start, end)) {
            if (edge % Extents.BLOCK_BYTES != 0) {
                split.add(new Block(file.value(), edge - edge % Extents.BLOCK_BYTES));
            }
        }
    }

    boolean isBehind() {
        return split.size() > MAX_SPLIT;
    }

    /** Joins one block's pieces. Null when there is none. */
    @Nullable
    CompletableFuture<?> step() {
        if (split.isEmpty()) {
            return null;
        }
        Block block = split.removeFirst();
        List<List<Extent>> runs = new ArrayList<>();
        for (Extent piece :
                extents.stored(block.stream, block.start, block.start + Extents.BLOCK_BYTES, Integer.MAX_VALUE)) {
            if (isJoinable(piece)) {
                if (runs.isEmpty() || runs.getLast().getLast().end() != piece.start()) {
                    runs.add(new ArrayList<>());
                }
                runs.getLast().add(piece);
            }
        }
        return CompletableFuture.allOf(runs.stream()
                .filter(run -> run.size() > 1)
                .map(run -> mover.join(run, this::isJoinable))
                .toArray(CompletableFuture<?>[]::new));
    }

    private boolean isJoinable(Extent piece) {
        return piece.content() instanceof Extent.Stored
                && !table.isCold(piece)
                && !catalog.holds(piece)
                && !extents.isClearing(piece.stream());
    }
}
