package io.flexcache.store.table;

/** A row that stands alone. A {@link Schema} declares it, and {@link Tables} reads and writes it. */
public final class Cell<V> {
    final byte[] key;
    final Codec<V> codec;

    Cell(byte[] key, Codec<V> codec) {
        this.key = key;
        this.codec = codec;
    }
}
