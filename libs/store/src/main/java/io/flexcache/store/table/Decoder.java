package io.flexcache.store.table;

import io.flexcache.volume.Bytes;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;

/** Reads what an {@link Encoder} wrote, in the same order. */
public final class Decoder {
    private final ByteBuffer bytes;

    public Decoder(byte[] value) {
        this(ByteBuffer.wrap(value));
    }

    public Decoder(ByteBuffer value) {
        bytes = value;
    }

    public long number() {
        long value = 0;
        for (int shift = 0; ; shift += 7) {
            byte next = bytes.get();
            value |= (next & 0x7fL) << shift;
            if (next >= 0) {
                return value;
            }
        }
    }

    public int integer() {
        return (int) number();
    }

    public boolean flag() {
        return number() != 0;
    }

    public byte[] array() {
        var value = new byte[integer()];
        bytes.get(value);
        return value;
    }

    public Bytes bytes() {
        return Bytes.of(array());
    }

    public String text() {
        return new String(array(), StandardCharsets.UTF_8);
    }

    public Instant time() {
        return Instant.ofEpochSecond(number(), number());
    }

    public boolean hasMore() {
        return bytes.hasRemaining();
    }
}
