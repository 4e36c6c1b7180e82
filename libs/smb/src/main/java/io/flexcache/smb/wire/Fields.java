package io.flexcache.smb.wire;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.UUID;

/** The kinds of field that several messages have. An index past a buffer's end throws, as the buffer does. */
public final class Fields {
    private static final long SECONDS_FROM_1601_TO_1970 = 11_644_473_600L;

    private Fields() {}

    public static ByteBuffer allocate(int bytes) {
        return wrap(new byte[bytes]);
    }

    public static ByteBuffer wrap(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** The body of a response that has nothing to say. */
    public static ByteBuffer emptyBody() {
        return allocate(4).putShort(0, (short) 4);
    }

    public static ByteBuffer slice(ByteBuffer in, int index, int length) {
        return length == 0 ? allocate(0) : in.slice(index, length).order(ByteOrder.LITTLE_ENDIAN);
    }

    public static byte[] bytes(ByteBuffer in, int index, int length) {
        ByteBuffer part = slice(in, index, length);
        var bytes = new byte[length];
        part.get(bytes);
        return bytes;
    }

    public static String text(ByteBuffer in, int index, int length) {
        return new String(bytes(in, index, length), StandardCharsets.UTF_16LE);
    }

    public static byte[] utf16(String text) {
        return text.getBytes(StandardCharsets.UTF_16LE);
    }

    /** Only compared and sent back, so the order of its bytes does not matter. */
    public static UUID guid(ByteBuffer in, int index) {
        return new UUID(in.getLong(index), in.getLong(index + Long.BYTES));
    }

    public static ByteBuffer putGuid(ByteBuffer out, UUID guid) {
        return out.putLong(guid.getMostSignificantBits()).putLong(guid.getLeastSignificantBits());
    }

    /** MS-DTYP section 2.3.3. */
    public static long fileTime(Instant time) {
        return (time.getEpochSecond() + SECONDS_FROM_1601_TO_1970) * 10_000_000 + time.getNano() / 100;
    }

    public static int alignedTo8(int offset) {
        return (offset + 7) & ~7;
    }
}
