package io.flexcache.smb.file.field;

import io.flexcache.smb.call.Status;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.UUID;

/** Reads fields of a little-endian buffer by their index. */
public final class In {
    public static final UUID NO_GUID = new UUID(0, 0);

    private In() {}

    public static int uint8(ByteBuffer from, int index) {
        return Byte.toUnsignedInt(from.get(index));
    }

    public static int uint16(ByteBuffer from, int index) {
        return Short.toUnsignedInt(from.getShort(index));
    }

    /** A length of 32 bits. One too large for an int is too large for any use. */
    public static int length(ByteBuffer from, int index) {
        int value = from.getInt(index);
        return value < 0 ? Integer.MAX_VALUE : value;
    }

    /** A GUID that is only compared and sent back. */
    public static UUID guid(ByteBuffer from, int index) {
        return new UUID(from.getLong(index), from.getLong(index + 8));
    }

    /** A part of the buffer. An empty one may claim to be anywhere. */
    public static ByteBuffer part(ByteBuffer from, int index, int length) {
        Status.INVALID_PARAMETER.raiseIf(length != 0 && (index < 0 || length < 0 || length > from.limit() - index));
        return from.slice(length == 0 ? 0 : index, length).order(ByteOrder.LITTLE_ENDIAN);
    }

    public static ByteBuffer rest(ByteBuffer from, int index) {
        return part(from, index, from.limit() - index);
    }

    public static byte[] bytes(ByteBuffer from, int index, int length) {
        ByteBuffer part = part(from, index, length);
        var bytes = new byte[length];
        part.get(bytes);
        return bytes;
    }

    /** UTF-16 as it came, with any lone surrogates. */
    public static String text(ByteBuffer from, int index, int length) {
        Status.INVALID_PARAMETER.raiseIf(length % 2 != 0);
        return part(from, index, length).asCharBuffer().toString();
    }
}
