package io.flexcache.store.data;

import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.schema.StoreSchema.Copying;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.InodeId;
import java.util.LinkedHashMap;
import java.util.Optional;
import java.util.SequencedMap;
import org.jspecify.annotations.Nullable;

/** The copies that have taken effect, and whose targets still lack some of their own extents. Only the loop may call it. */
public final class UnfinishedCopies {
    /** Further copies wait. */
    private static final int MAX_COPIES = 64;

    /** The room that the rows of one copied extent may take, with the index's second copies. */
    private static final long BYTES_PER_EXTENT = 512;

    private final Tables tables;
    private final SequencedMap<Long, Copying> byTarget = new LinkedHashMap<>();

    public UnfinishedCopies(Tables tables) {
        this.tables = tables;
        tables.rows(StoreSchema.COPYINGS.all()).forEach(row -> byTarget.put(row.key(), row.value()));
    }

    /** The room that copying so many extents takes. */
    public static long roomFor(long extents) {
        return extents * BYTES_PER_EXTENT;
    }

    /** The room that they have yet to take. */
    public long keptBytes() {
        return isEmpty()
                ? 0
                : roomFor(byTarget.values().stream().mapToLong(Copying::extents).sum());
    }

    public boolean isEmpty() {
        return byTarget.isEmpty();
    }

    public boolean isFull() {
        return byTarget.size() >= MAX_COPIES;
    }

    /** Whether the file is a source or a target, and so must be neither changed nor deleted. */
    public boolean involves(InodeId file) {
        return !isEmpty()
                && (byTarget.containsKey(file.value())
                        || byTarget.values().stream()
                                .anyMatch(rest -> rest.source().equals(file)));
    }

    /** Whether the snapshot has a source, and so must not be deleted. */
    public boolean readsFrom(long snapshot) {
        return byTarget.values().stream().anyMatch(rest -> rest.source().snapshot() == snapshot);
    }

    @Nullable
    Copying into(long stream) {
        return byTarget.get(stream);
    }

    /** The target whose last step is longest ago. */
    Optional<Long> next() {
        return byTarget.keySet().stream().findFirst();
    }

    /** Notes what is left of a copy, or with null that nothing is. Call it within a record. */
    void note(long stream, @Nullable Copying rest) {
        Copying before = byTarget.remove(stream);
        tables.onUndo(() -> byTarget.compute(stream, (_, _) -> before));
        if (rest != null) {
            byTarget.put(stream, rest);
            tables.put(StoreSchema.COPYINGS, stream, rest);
        } else if (before != null) {
            tables.delete(StoreSchema.COPYINGS, stream);
        }
    }
}
