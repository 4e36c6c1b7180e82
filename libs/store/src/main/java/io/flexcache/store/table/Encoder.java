package io.flexcache.store.table;

import io.flexcache.volume.Bytes;
import java.time.Instant;
import java.util.Arrays;

/** Builds a stored value from variable-length numbers and byte strings; {@link Decoder} reads it. */
public final class Encoder {
    private byte[] bytes = new byte[128];
    private int length;

    /** Seven bits to a byte, lowest first. */
    public Encoder number(long value) {
        reserve(10);
        long left = value;
        while ((left & ~0x7fL) != 0) {
            bytes[length++] = (byte) (left | 0x80);
            left >>>= 7;
        }
        bytes[length++] = (byte) left;
        return this;
    }

    public Encoder flag(boolean value) {
        return number(value ? 1 : 0);
    }

    public Encoder array(byte[] value) {
        number(value.length);
        reserve(value.length);
        System.arraycopy(value, 0, bytes, length, value.length);
        length += value.length;
        return this;
    }

    public Encoder bytes(Bytes value) {
        return array(value.toArray());
    }

    public Encoder text(String value) {
        return bytes(Bytes.of(value));
    }

    public Encoder time(Instant value) {
        return number(value.getEpochSecond()).number(value.getNano());
    }

    public byte[] toArray() {
        return Arrays.copyOf(bytes, length);
    }

    private void reserve(int more) {
        if (length + more > bytes.length) {
            bytes = Arrays.copyOf(bytes, Math.max(length + more, bytes.length * 2));
        }
    }
}
