package io.flexcache.store.table;

import java.nio.ByteBuffer;
import java.util.function.BiFunction;
import java.util.function.Function;

/** Rows of one kind, in the order of their keys. A {@link Schema} declares it, and {@link Tables} reads and writes it. */
public final class Table<K, V> {
    private final byte[] prefix;
    private final KeyCodec<K> keys;
    final Function<V, byte[]> encode;
    final BiFunction<K, byte[], V> decode;

    Table(byte[] prefix, KeyCodec<K> keys, Function<V, byte[]> encode, BiFunction<K, byte[], V> decode) {
        this.prefix = prefix;
        this.keys = keys;
        this.encode = encode;
        this.decode = decode;
    }

    byte[] key(K key) {
        return Keys.of(prefix, keys.numbers().apply(key), keys.tail().apply(key));
    }

    byte[] prefix(long... leading) {
        return Keys.of(prefix, leading, new byte[0]);
    }

    /** Whether a key as the index has it is one of this table's. */
    public boolean has(byte[] storedKey) {
        return Keys.startsWith(storedKey, prefix);
    }

    public Range<K, V> all() {
        return new Range<>(this, prefix, Keys.after(prefix));
    }

    /** The rows whose keys start with these numbers. */
    public Range<K, V> under(long... leading) {
        byte[] start = prefix(leading);
        return new Range<>(this, start, Keys.after(start));
    }

    /** Neighbouring rows of a table. */
    public static final class Range<K, V> {
        private final Table<K, V> table;
        final byte[] start;
        final byte[] end;

        private Range(Table<K, V> table, byte[] start, byte[] end) {
            this.table = table;
            this.start = start;
            this.end = end;
        }

        /** Leaves out the rows before this key. */
        public Range<K, V> from(K first) {
            return new Range<>(table, table.key(first), end);
        }

        /** Leaves out the rows up to this key. */
        public Range<K, V> after(K last) {
            return new Range<>(table, Keys.after(table.key(last)), end);
        }

        Row<K, V> row(byte[] storedKey, byte[] value) {
            K key = table.keys.decode().apply(ByteBuffer.wrap(storedKey).position(table.prefix.length));
            return new Row<>(key, table.decode.apply(key, value));
        }
    }
}
