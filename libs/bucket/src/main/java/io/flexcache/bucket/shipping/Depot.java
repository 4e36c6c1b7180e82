package io.flexcache.bucket.shipping;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.store.Store;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.schema.StoreSchema.StoredObject;
import io.flexcache.store.table.Row;
import io.flexcache.store.table.Table;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A running store, for threads that may block. */
public record Depot(Loop loop, Store store) {
    private static final int ROWS_PER_TURN = 1024;

    /** Runs on the loop, and throws what that does. */
    public <T> T get(Supplier<T> work) {
        return await(() -> completedFuture(work.get()));
    }

    public void run(Runnable work) {
        get(() -> {
            work.run();
            return true;
        });
    }

    public <T> T await(Supplier<CompletableFuture<T>> work) {
        try {
            return loop.submit(work).join();
        } catch (CompletionException e) {
            throw Futures.cause(e) instanceof RuntimeException cause ? cause : e;
        }
    }

    /** Changes rows, and returns when that is durable. */
    public void commit(Consumer<Tables> changes) {
        await(() -> {
            store.requireWorking();
            store.tables().atomically(() -> changes.accept(store.tables()));
            return store.sync();
        });
    }

    /** The rows of a range, in order. They are read some at a time, so they may change meanwhile. */
    public <K, V> Stream<List<Row<K, V>>> batches(Table.Range<K, V> range) {
        return Stream.iterate(
                get(() -> store.tables().rows(range, ROWS_PER_TURN)),
                batch -> !batch.isEmpty(),
                batch -> get(
                        () -> store.tables().rows(range.after(batch.getLast().key()), ROWS_PER_TURN)));
    }

    /** Whether that object may lack some of its segment's data. Only the loop may call it, and the two that follow. */
    public boolean isFlawed(long place, long segment) {
        return store.tables().contains(StoreSchema.FLAWED, new StoreSchema.SegmentAt(place, segment));
    }

    void note(StoreSchema.SegmentAt at, StoredObject object, boolean whole) {
        store.requireWorking();
        store.tables().atomically(() -> {
            store.tables().put(StoreSchema.OBJECTS, at, object);
            if (whole) {
                store.tables().delete(StoreSchema.FLAWED, at);
            } else {
                store.tables().add(StoreSchema.FLAWED, at);
            }
        });
    }

    /** Call it within a record. */
    void forget(StoreSchema.SegmentAt at) {
        store.tables().delete(StoreSchema.OBJECTS, at);
        store.tables().delete(StoreSchema.FLAWED, at);
    }

    /** Of the objects that a place has, one of a segment. Only the loop may call it. */
    public Optional<StoredObject> objectAt(long place, long segment) {
        return Optional.ofNullable(store.tables().get(StoreSchema.OBJECTS, new StoreSchema.SegmentAt(place, segment)));
    }
}
