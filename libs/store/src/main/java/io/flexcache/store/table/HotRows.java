package io.flexcache.store.table;

import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;
import org.jspecify.annotations.Nullable;

/** The rows that were read last, and those that were found missing. Asking the index costs as much as the rest of a request. */
final class HotRows {
    private static final long MAX_BYTES = 8 << 20;
    private static final long ROW_OVERHEAD_BYTES = 128;

    private final SequencedMap<Key, Optional<byte[]>> rows = new LinkedHashMap<>(16, 0.75f, true);
    private long bytes;

    /** Comparable, so that keys which a client makes to collide cost a logarithm. */
    private static final class Key implements Comparable<Key> {
        final byte[] bytes;

        Key(byte[] bytes) {
            this.bytes = bytes;
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Key key && Arrays.equals(bytes, key.bytes);
        }

        /** Keys are mostly small numbers, which {@link Arrays#hashCode} would fold onto each other. */
        @Override
        public int hashCode() {
            int hash = 0;
            for (byte each : bytes) {
                hash = (hash ^ each) * 0x01000193;
            }
            return hash;
        }

        @Override
        public int compareTo(Key other) {
            return Arrays.compare(bytes, other.bytes);
        }
    }

    /** Reads what the rows lack. */
    interface Beneath {
        Optional<byte[]> get(byte[] key) throws IOException;
    }

    Optional<byte[]> get(byte[] key, Beneath beneath) throws IOException {
        var wanted = new Key(key);
        Optional<byte[]> value = rows.get(wanted);
        if (value == null) {
            value = beneath.get(key);
            rows.put(wanted, value);
            bytes += weight(key, value);
            while (bytes > MAX_BYTES) {
                Map.Entry<Key, Optional<byte[]>> coldest = rows.pollFirstEntry();
                bytes -= weight(coldest.getKey().bytes, coldest.getValue());
            }
        }
        return value;
    }

    /** Call it whenever the row changes. */
    void forget(byte[] key) {
        Optional<byte[]> value = rows.remove(new Key(key));
        if (value != null) {
            bytes -= weight(key, value);
        }
    }

    private static long weight(byte[] key, Optional<byte[]> value) {
        return ROW_OVERHEAD_BYTES + key.length + (value.isPresent() ? value.get().length : 0);
    }
}
