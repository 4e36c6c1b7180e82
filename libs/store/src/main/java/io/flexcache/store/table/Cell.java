package io.flexcache.store.table;

import java.util.Arrays;

/** A row that stands alone. A {@link Schema} declares it, and {@link Tables} reads and writes it. */
public final class Cell<V> {
    final byte[] key;
    final Codec<V> codec;

    Cell(byte[] key, Codec<V> codec) {
        this.key = key;
        this.codec = codec;
    }

    /** Whether a key as the index has it is this cell's. */
    public boolean has(byte[] storedKey) {
        return Arrays.equals(storedKey, key);
    }
}
