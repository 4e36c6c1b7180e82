package io.flexcache.store.table;

import io.flexcache.store.disk.Index;
import java.io.IOException;
import java.util.Optional;
import java.util.SortedMap;

/** Fills an index on which no store runs. Rows count once they are committed. One thread at a time may call it. */
public final class IndexWriter {
    private static final long BATCH_BYTES = 16 << 20;
    private static final int ROW_OVERHEAD_BYTES = 96;

    private final Index index;
    private SortedMap<byte[], Optional<byte[]>> rows = Layers.empty();
    private long bytes;

    public IndexWriter(Index index) {
        this.index = index;
    }

    /** Takes a row as an index has it, and commits when very many wait. */
    public void copy(byte[] key, byte[] value) throws IOException {
        rows.put(key, Optional.of(value));
        bytes += ROW_OVERHEAD_BYTES + key.length + value.length;
        if (bytes > BATCH_BYTES) {
            commit();
        }
    }

    public <V> void put(Cell<V> cell, V value) {
        rows.put(cell.key, Optional.of(cell.codec.encode().apply(value)));
    }

    public <K, V> void put(Table<K, V> table, K key, V value) {
        rows.put(table.key(key), Optional.of(table.encode.apply(value)));
    }

    public <V> Optional<V> committed(Cell<V> cell) throws IOException {
        return Optional.ofNullable(index.get(cell.key)).map(cell.codec.decode());
    }

    public <K, V> Optional<V> committed(Table<K, V> table, K key) throws IOException {
        return Optional.ofNullable(index.get(table.key(key))).map(stored -> table.decode.apply(key, stored));
    }

    public void commit() throws IOException {
        index.commit(rows);
        rows = Layers.empty();
        bytes = 0;
    }
}
