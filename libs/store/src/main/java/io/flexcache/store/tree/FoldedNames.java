package io.flexcache.store.tree;

import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.schema.StoreSchema.Cookie;
import io.flexcache.store.schema.StoreSchema.FoldedName;
import io.flexcache.store.table.Row;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.CaseFolding;
import io.flexcache.volume.Entry;
import io.flexcache.volume.InodeId;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A second row for each name that has capitals, under its folded form. A folder from before there were such rows gets them
 * in the background, starting over if the node does. Only the loop may call it.
 */
final class FoldedNames {
    private final Tables tables;
    private final UnaryOperator<Bytes> hash;

    /** The last entry that has been given its row, or null once all have. */
    private @Nullable Cookie reached;

    private boolean recorded;

    FoldedNames(Tables tables, UnaryOperator<Bytes> hash) {
        this.tables = tables;
        this.hash = hash;
        recorded = tables.number(StoreSchema.ALL_FOLDED) == 1;
        reached = recorded || tables.firstKey(StoreSchema.LISTINGS.all()).isEmpty()
                ? null
                : new Cookie(new InodeId(0), 0);
    }

    boolean isComplete() {
        return reached == null;
    }

    void add(InodeId directory, Entry entry) {
        key(directory, entry).ifPresent(key -> tables.add(StoreSchema.FOLDED_NAMES, key));
        if (!recorded && isComplete()) {
            record();
        }
    }

    private void record() {
        tables.put(StoreSchema.ALL_FOLDED, 1L);
        recorded = true;
    }

    void remove(InodeId directory, Entry entry) {
        key(directory, entry).ifPresent(key -> tables.delete(StoreSchema.FOLDED_NAMES, key));
    }

    /** The oldest entry with capitals that folds to the name. */
    Optional<Entry> first(InodeId directory, Bytes folded) {
        FoldedName key = key(directory, folded, 0);
        return tables.firstKey(StoreSchema.FOLDED_NAMES.under(directory.value(), key.high(), key.low()))
                .map(found -> tables.get(StoreSchema.LISTINGS, new Cookie(directory, found.cookie())));
    }

    /** Gives the next entries their rows, and says whether there was anything to do. */
    boolean continueFolding(int entries) {
        if (reached == null) {
            return false;
        }
        List<Row<Cookie, Entry>> rows = tables.rows(StoreSchema.LISTINGS.all().after(reached), entries);
        tables.atomically(() -> {
            rows.forEach(row -> add(row.key().directory(), row.value()));
            if (rows.isEmpty()) {
                record();
            }
        });
        reached = rows.isEmpty() ? null : rows.getLast().key();
        return true;
    }

    private Optional<FoldedName> key(InodeId directory, Entry entry) {
        Bytes folded = CaseFolding.fold(entry.name());
        return folded.equals(entry.name()) ? Optional.empty() : Optional.of(key(directory, folded, entry.cookie()));
    }

    private FoldedName key(InodeId directory, Bytes folded, long cookie) {
        var halves = ByteBuffer.wrap(hash.apply(folded).toArray());
        return new FoldedName(directory, halves.getLong(), halves.getLong(), cookie);
    }
}
