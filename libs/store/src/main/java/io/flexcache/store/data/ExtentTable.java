package io.flexcache.store.data;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.flexcache.store.schema.Extent;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.schema.StoreSchema.ExtentEnd;
import io.flexcache.store.schema.StoreSchema.ExtentIn;
import io.flexcache.store.schema.StoreSchema.SharedTotals;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.Volume;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The rows behind {@link Extents}: the extents of each stream, and those of each segment. Data that files share belongs to
 * one extent of the pool, to which theirs point. So it counts once, and compaction moves it once however many use it.
 */
public final class ExtentTable {

    /** What the record that moves an extent takes beside its data. */
    private static final int EXTENT_OVERHEAD_BYTES = 128;

    private final Tables tables;
    private final Ledger ledger;
    private final PoolUsers users;
    private boolean namesUsers;

    public ExtentTable(Tables tables, Ledger ledger) {
        this.tables = tables;
        this.ledger = ledger;
        users = new PoolUsers(tables);
    }

    void add(Extent extent) {
        tables.put(StoreSchema.EXTENTS, key(extent), extent);
        if (extent.content() instanceof Extent.Stored block) {
            tables.add(StoreSchema.SEGMENT_EXTENTS, key(block.segment(), extent));
            ledger.add(block.segment(), footprint(extent));
        }
        countShared(extent, 1);
    }

    /** Takes a whole extent as the table has it. */
    void remove(Extent extent) {
        tables.delete(StoreSchema.EXTENTS, key(extent));
        if (extent.content() instanceof Extent.Stored block) {
            tables.delete(StoreSchema.SEGMENT_EXTENTS, key(block.segment(), extent));
            ledger.add(block.segment(), -footprint(extent));
        }
        countShared(extent, -1);
    }

    private void countShared(Extent extent, int sign) {
        if (extent.content() instanceof Extent.Shared(long offset)) {
            addToTotals(sign * extent.length(), 0);
            if (namesUsers) {
                var user = new StoreSchema.PoolUser(offset / Extents.BLOCK_BYTES, extent.stream(), extent.end());
                if (sign > 0) {
                    tables.add(StoreSchema.POOL_USERS, user);
                } else {
                    tables.delete(StoreSchema.POOL_USERS, user);
                }
            }
            if (users.add(offset, extent.length(), sign)) {
                // The same record may yet add a part of the extent again, or give it to a snapshot.
                tables.lastly(() -> freeUnused(offset - offset % Extents.BLOCK_BYTES));
            }
        } else if (extent.stream() == Extent.POOL) {
            addToTotals(0, sign * extent.length());
        }
    }

    /** Makes {@link #usersOf} work. Call it at each start, before anything is shared. */
    public void nameUsers() {
        namesUsers = true;
    }

    /** Whole extents that share the block which an extent of the pool lies in. */
    public List<Extent> usersOf(Extent pooled, int limit) {
        long block = pooled.start() / Extents.BLOCK_BYTES;
        return tables.rows(StoreSchema.POOL_USERS.under(block), limit).stream()
                .map(row -> requireNonNull(find(row.key().stream(), row.key().end())))
                .toList();
    }

    @Nullable
    Extent find(long stream, long end) {
        return tables.get(StoreSchema.EXTENTS, new ExtentEnd(stream, end));
    }

    public boolean isCold(Extent extent) {
        return ledger.hasCold()
                && located(extent).content() instanceof Extent.Stored block
                && ledger.isCold(block.segment());
    }

    /** The whole extent, of the same stream or of the pool, that has the place in the log of this part's first byte. */
    public Optional<Extent> holder(Extent part) {
        return (part.content() instanceof Extent.Shared(long offset)
                        ? overlapping(Extent.POOL, offset, offset + 1, 1)
                        : overlapping(part.stream(), part.start(), part.start() + 1, 1))
                .stream()
                        .filter(whole -> whole.content() instanceof Extent.Stored)
                        .findFirst();
    }

    private void addToTotals(long used, long pooled) {
        SharedTotals all = totals();
        tables.put(StoreSchema.ALL_SHARED, new SharedTotals(all.usedBytes() + used, all.pooledBytes() + pooled));
    }

    private SharedTotals totals() {
        return requireNonNullElse(tables.get(StoreSchema.ALL_SHARED), new SharedTotals(0, 0));
    }

    /** How much more the data would be if nothing were shared, before compression. */
    public long sharedBytes() {
        SharedTotals all = totals();
        return Math.max(0, all.usedBytes() - all.pooledBytes());
    }

    private void freeUnused(long block) {
        for (Extent pooled : overlapping(Extent.POOL, block, block + Extents.BLOCK_BYTES, Integer.MAX_VALUE)) {
            List<Long> pages = users.of(pooled.start(), pooled.length());
            if (!pages.contains(0L)) {
                continue;
            }
            remove(pooled);
            int first = 0;
            for (int page = 0; page <= pages.size(); page++) {
                if (page == pages.size() || pages.get(page) == 0) {
                    if (first < page) {
                        add(pooled.clip(
                                pooled.start() + (long) first * PoolUsers.PAGE_BYTES,
                                pooled.start() + (long) page * PoolUsers.PAGE_BYTES));
                    }
                    first = page + 1;
                }
            }
        }
    }

    /** Takes a whole extent as the table has it, and gives it in a form that other streams may have too. No data moves. */
    Extent share(Extent extent) {
        if (!(extent.content() instanceof Extent.Stored block)) {
            return extent;
        }
        long number = tables.number(StoreSchema.POOL_BLOCKS);
        tables.put(StoreSchema.POOL_BLOCKS, number + 1);
        long offset = number * Extents.BLOCK_BYTES;
        var pooled = new Extent(Extent.POOL, offset, offset + extent.length(), block, 0);
        // The segment's live bytes stay as they are, so the ledger is spared.
        tables.delete(StoreSchema.SEGMENT_EXTENTS, key(block.segment(), extent));
        tables.add(StoreSchema.SEGMENT_EXTENTS, key(block.segment(), pooled));
        tables.put(StoreSchema.EXTENTS, key(pooled), pooled);
        countShared(pooled, 1);
        Extent shared = extent.with(new Extent.Shared(offset));
        add(shared);
        return shared;
    }

    /** Whether removing the extent, or this part of it, would leave its data to another. */
    public boolean hasOtherUsers(Extent extent) {
        return extent.content() instanceof Extent.Shared(long offset)
                && users.of(offset, extent.length()).stream().anyMatch(count -> count > 1);
    }

    /** The extent with the place in the log that its data has now. */
    Extent located(Extent extent) {
        if (!(extent.content() instanceof Extent.Shared(long offset))) {
            return extent;
        }
        long end = offset + extent.length();
        return extent.with(overlapping(Extent.POOL, offset, end, 1).stream()
                .filter(pooled -> pooled.start() <= offset && end <= pooled.end())
                .map(pooled -> pooled.clip(offset, end).content())
                .findFirst()
                .orElseGet(Extent.Lost::new));
    }

    /** What an extent counts for in the log. */
    public static long footprint(Extent extent) {
        return extent.content() instanceof Extent.Stored ? extent.storedBytes() + EXTENT_OVERHEAD_BYTES : 0;
    }

    /** Whole extents that overlap the range. */
    List<Extent> overlapping(long stream, long start, long end, int limit) {
        List<Extent> found = new ArrayList<>();
        long at = start;
        // A block is mostly one extent, and finding a transfer's rows one by one costs less than a scan.
        while (at < end && end - start <= Volume.MAX_TRANSFER_BYTES && found.size() < limit) {
            Extent next = guess(stream, at, end);
            if (next == null) {
                break;
            }
            found.add(next);
            at = next.end();
        }
        if (at < end && found.size() < limit) {
            tables.scan(
                    StoreSchema.EXTENTS.under(stream).from(new ExtentEnd(stream, at + 1)),
                    (_, extent) ->
                            extent.start() < end && found.add(extent) && extent.end() < end && found.size() < limit);
        }
        return found;
    }

    /** The extent that covers an offset, if it ends with that block, or else with the range. */
    private @Nullable Extent guess(long stream, long at, long end) {
        long blockEnd = (at | (Extents.BLOCK_BYTES - 1)) + 1;
        Extent extent = blockEnd > at ? tables.get(StoreSchema.EXTENTS, new ExtentEnd(stream, blockEnd)) : null;
        if ((extent == null || extent.start() > at) && end < blockEnd) {
            extent = tables.get(StoreSchema.EXTENTS, new ExtentEnd(stream, end));
        }
        return extent != null && extent.start() <= at ? extent : null;
    }

    /** Whether a whole extent that was listed earlier is still there, unchanged. */
    public boolean contains(Extent extent) {
        return extent.equals(tables.get(StoreSchema.EXTENTS, key(extent)));
    }

    /** Whole extents whose data lies in the segment, following one that was listed before. */
    public List<Extent> inSegment(long segment, @Nullable Extent after, int limit) {
        var all = StoreSchema.SEGMENT_EXTENTS.under(segment);
        return tables.rows(after == null ? all : all.after(key(segment, after)), limit).stream()
                .map(row -> requireNonNull(find(row.key().stream(), row.key().end())))
                .toList();
    }

    private static ExtentEnd key(Extent extent) {
        return new ExtentEnd(extent.stream(), extent.end());
    }

    private static ExtentIn key(long segment, Extent extent) {
        return new ExtentIn(segment, extent.stream(), extent.end());
    }

    public long liveBytes() {
        return ledger.liveBytes();
    }
}
