package io.flexcache.store.table;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** Keys are a table's letter, then numbers that sort as unsigned. The store's letters are capitals, a node's are not. */
public final class Keys {
    private Keys() {}

    public static byte[] of(char table, long... parts) {
        ByteBuffer key = ByteBuffer.allocate(1 + parts.length * Long.BYTES).put((byte) table);
        for (long part : parts) {
            key.putLong(part);
        }
        return key.array();
    }

    public static byte[] join(byte[] prefix, byte[] rest) {
        return ByteBuffer.allocate(prefix.length + rest.length)
                .put(prefix)
                .put(rest)
                .array();
    }

    /** The first key after all that start with the prefix. */
    public static byte[] after(byte[] prefix) {
        int last = prefix.length - 1;
        while (prefix[last] == (byte) 0xff) {
            last--;
        }
        byte[] end = Arrays.copyOf(prefix, last + 1);
        end[last]++;
        return end;
    }
}
