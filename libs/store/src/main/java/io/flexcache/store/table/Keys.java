package io.flexcache.store.table;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** Keys as the index has them. */
final class Keys {
    private Keys() {}

    static byte[] of(byte[] prefix, long[] numbers, byte[] tail) {
        ByteBuffer key = ByteBuffer.allocate(prefix.length + numbers.length * Long.BYTES + tail.length)
                .put(prefix);
        for (long number : numbers) {
            key.putLong(number);
        }
        return key.put(tail).array();
    }

    static boolean startsWith(byte[] key, byte[] prefix) {
        return key.length >= prefix.length && Arrays.equals(key, 0, prefix.length, prefix, 0, prefix.length);
    }

    /** The first key after all that start with the prefix. */
    static byte[] after(byte[] prefix) {
        int last = prefix.length - 1;
        while (prefix[last] == (byte) 0xff) {
            last--;
        }
        byte[] end = Arrays.copyOf(prefix, last + 1);
        end[last]++;
        return end;
    }
}
