package io.flexcache.store.table;

import io.flexcache.store.disk.Index;
import java.io.IOException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** The index, under the changes that a checkpoint is writing to it, under the changes since. */
final class Layers {
    private static final long ROW_OVERHEAD_BYTES = 32;

    private final Index index;
    private final HotRows hot = new HotRows();
    private NavigableMap<byte[], Optional<byte[]>> recent = empty();
    private NavigableMap<byte[], Optional<byte[]>> frozen = empty();
    private final AtomicLong thaws = new AtomicLong();
    private long recentBytes;
    private long frozenBytes;

    Layers(Index index) {
        this.index = index;
    }

    static NavigableMap<byte[], Optional<byte[]>> empty() {
        return new TreeMap<>(Arrays::compareUnsigned);
    }

    /** Records a change, and gives what undoes it. */
    Runnable set(byte[] key, Optional<byte[]> value) {
        hot.forget(key);
        Optional<byte[]> before = recent.put(key, value);
        recentBytes += weight(key, value) - (before == null ? 0 : weight(key, before));
        return () -> {
            hot.forget(key);
            recent.compute(key, (_, _) -> before);
        };
    }

    private static long weight(byte[] key, Optional<byte[]> value) {
        return ROW_OVERHEAD_BYTES + key.length + (value.isPresent() ? value.get().length : 0);
    }

    byte @Nullable [] get(byte[] key) throws IOException {
        return hot.get(key, this::find).orElse(null);
    }

    private Optional<byte[]> find(byte[] key) throws IOException {
        Optional<byte[]> value = recent.get(key);
        if (value == null) {
            value = frozen.get(key);
        }
        return value == null ? Optional.ofNullable(index.get(key)) : value;
    }

    void scan(byte[] from, byte[] to, BiPredicate<byte[], byte[]> visitor) throws IOException {
        try (Index.Cursor cursor = index.seek(from, to)) {
            merge(cursor.next(), cursor, frozen.subMap(from, to), recent.subMap(from, to), visitor);
        }
    }

    /** Visits the rows of a cursor, from the one that it gave first, under two layers of changes. */
    static void merge(
            Map.@Nullable Entry<byte[], byte[]> first,
            Index.Cursor cursor,
            SortedMap<byte[], Optional<byte[]>> lower,
            SortedMap<byte[], Optional<byte[]>> upper,
            BiPredicate<byte[], byte[]> visitor)
            throws IOException {
        var newer = new Head(upper);
        var older = new Head(lower);
        Map.Entry<byte[], byte[]> stored = first;
        while (true) {
            byte[] key = older.least(newer.least(stored == null ? null : stored.getKey()));
            if (key == null) {
                return;
            }
            Optional<byte[]> value = Optional.empty();
            if (stored != null && Arrays.equals(key, stored.getKey())) {
                value = Optional.of(stored.getValue());
                stored = cursor.next();
            }
            value = newer.take(key, older.take(key, value));
            if (value.isPresent() && !visitor.test(key, value.get())) {
                return;
            }
        }
    }

    /** A copy of all that the index may lack. */
    SortedMap<byte[], Optional<byte[]>> unstored() {
        var all = new TreeMap<>(frozen);
        all.putAll(recent);
        return all;
    }

    /** How many checkpoints have ended. Any thread may call it. */
    long thaws() {
        return thaws.get();
    }

    Index index() {
        return index;
    }

    /** Sets the recent changes apart for a checkpoint; another thread may read them until {@link #thaw}. */
    SortedMap<byte[], Optional<byte[]>> freeze() {
        if (frozen.isEmpty()) {
            frozen = recent;
            frozenBytes = recentBytes;
        } else {
            // The last checkpoint failed.
            recent.forEach((key, value) -> {
                Optional<byte[]> before = frozen.put(key, value);
                frozenBytes += weight(key, value) - (before == null ? 0 : weight(key, before));
            });
        }
        recent = empty();
        recentBytes = 0;
        return frozen;
    }

    void thaw() {
        thaws.incrementAndGet();
        frozen = empty();
        frozenBytes = 0;
    }

    long recentBytes() {
        return recentBytes;
    }

    long heldBytes() {
        return recentBytes + frozenBytes;
    }

    /** The next change of one layer. */
    private static final class Head {
        private final Iterator<Map.Entry<byte[], Optional<byte[]>>> rest;
        private Map.@Nullable Entry<byte[], Optional<byte[]>> next;

        Head(SortedMap<byte[], Optional<byte[]>> layer) {
            rest = layer.entrySet().iterator();
            next = rest.hasNext() ? rest.next() : null;
        }

        byte @Nullable [] least(byte @Nullable [] other) {
            return next != null && (other == null || Arrays.compareUnsigned(next.getKey(), other) < 0)
                    ? next.getKey()
                    : other;
        }

        Optional<byte[]> take(byte[] key, Optional<byte[]> beneath) {
            if (next == null || !Arrays.equals(key, next.getKey())) {
                return beneath;
            }
            Optional<byte[]> value = next.getValue();
            next = rest.hasNext() ? rest.next() : null;
            return value;
        }
    }
}
