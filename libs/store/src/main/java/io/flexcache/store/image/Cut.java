package io.flexcache.store.image;

import io.flexcache.store.Store;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.table.Cell;
import io.flexcache.store.table.StillRows;
import io.flexcache.store.table.Table;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;

/** A running store at one moment. The thread that took it reads and closes it, and that is never the loop. */
public final class Cut implements AutoCloseable {

    /** These speak of one disk and its buckets, and not of the volume. */
    private static final List<Table<?, ?>> OWN_TABLES =
            List.of(StoreSchema.SEALED, StoreSchema.RANKS, StoreSchema.PLACES, StoreSchema.OBJECTS, StoreSchema.FLAWED);

    private static final List<Cell<?>> OWN_CELLS = List.of(
            StoreSchema.CHECKPOINT,
            StoreSchema.SCRUB,
            StoreSchema.ALL_SEALED,
            StoreSchema.ALL_COLD,
            StoreSchema.LAST_BACKUP);

    /**
     * Where the log stood.
     *
     * @param segment the first that has none of the cut's data
     * @param sequence the last record that the cut has
     */
    public record Point(long run, long segment, long sequence, Instant time, long dataBytes) {}

    private final Loop loop;
    private final Store store;
    private final StillRows rows;
    private final Point point;
    private final List<Long> kept = new ArrayList<>();
    private final Set<Long> released = ConcurrentHashMap.newKeySet();

    private Cut(Loop loop, Store store, StillRows rows, long after) {
        this.loop = loop;
        this.store = store;
        this.rows = rows;
        point = new Point(
                store.tables().number(StoreSchema.CURRENT_RUN),
                store.segments().active(),
                store.tables().log().appended(),
                loop.now(),
                store.ledger().liveBytes());
        for (Long next = store.ledger().liveAfter(after);
                next != null;
                next = store.ledger().liveAfter(next)) {
            store.segments().borrow(next);
            kept.add(next);
        }
    }

    /** Returns once the cut is durable. Its segments past {@code after} stay until they are released, whatever is deleted. */
    public static Cut take(Loop loop, Store store, long after) throws IOException {
        while (true) {
            StillRows rows = store.tables().beginStill();
            Optional<Cut> cut = Optional.empty();
            try {
                cut = loop.call(() -> attempt(loop, store, rows, after)).join();
                loop.submit(store::sync).join();
            } catch (CompletionException e) {
                cut.ifPresentOrElse(Cut::close, rows::close);
                throw new IOException(Futures.cause(e).getMessage(), e);
            }
            if (cut.isPresent()) {
                return cut.get();
            }
            rows.close();
        }
    }

    private static Optional<Cut> attempt(Loop loop, Store store, StillRows rows, long after) {
        if (store.ledger().liveBytes(store.segments().active()) > 0) {
            store.tables().log().seal();
        }
        store.ledger().enterSealed(Integer.MAX_VALUE);
        store.requireWorking();
        return rows.settle() ? Optional.of(new Cut(loop, store, rows, after)) : Optional.empty();
    }

    public Point point() {
        return point;
    }

    /** The segments that are being kept, in rising order. */
    public List<Long> kept() {
        return List.copyOf(kept);
    }

    /** Any thread may call it. */
    public void release(long segment) {
        if (released.add(segment)) {
            loop.execute(() -> store.segments().release(segment));
        }
    }

    /** Visits the volume's rows in order, once. */
    public void forEachRow(BiConsumer<byte[], byte[]> visitor) throws IOException {
        rows.forEach((key, value) -> {
            if (!isOwn(key)) {
                visitor.accept(key, value);
            }
        });
    }

    private static boolean isOwn(byte[] key) {
        for (Table<?, ?> table : OWN_TABLES) {
            if (table.has(key)) {
                return true;
            }
        }
        for (Cell<?> cell : OWN_CELLS) {
            if (cell.has(key)) {
                return true;
            }
        }
        return false;
    }

    @Override
    public void close() {
        kept.forEach(this::release);
        rows.close();
    }
}
