package io.flexcache.store.data;

import static java.util.Objects.requireNonNullElse;

import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.table.Tables;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * How many extents use each page of the pool. Counting pages keeps a row small however its block is cut up. A range lies
 * within one block. Only the loop may call it.
 */
final class PoolUsers {
    static final int PAGE_BYTES = 4096;
    private static final List<Long> UNUSED = Collections.nCopies(Extents.BLOCK_BYTES / PAGE_BYTES, 0L);

    private final Tables tables;

    PoolUsers(Tables tables) {
        this.tables = tables;
    }

    /** Adds to the users of a range, and says whether that leaves a page of it without any. */
    boolean add(long start, long length, int change) {
        List<Long> users = new ArrayList<>(ofBlockAt(start));
        List<Long> changed = within(users, start, length);
        changed.replaceAll(count -> count + change);
        if (users.equals(UNUSED)) {
            tables.delete(StoreSchema.PAGE_USERS, start / Extents.BLOCK_BYTES);
        } else {
            tables.put(StoreSchema.PAGE_USERS, start / Extents.BLOCK_BYTES, users);
        }
        return changed.contains(0L);
    }

    /** The counts of the pages that a range touches. */
    List<Long> of(long start, long length) {
        return within(ofBlockAt(start), start, length);
    }

    private List<Long> ofBlockAt(long offset) {
        return requireNonNullElse(tables.get(StoreSchema.PAGE_USERS, offset / Extents.BLOCK_BYTES), UNUSED);
    }

    private static List<Long> within(List<Long> users, long start, long length) {
        int skip = (int) (start % Extents.BLOCK_BYTES);
        return users.subList(skip / PAGE_BYTES, Math.ceilDiv(skip + (int) length, PAGE_BYTES));
    }
}
