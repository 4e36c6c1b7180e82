package io.flexcache.volume.file;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.zip.CRC32C;

/** Bytes between their length and a CRC32C of both. Anything may follow. */
public final class Sealed {
    private static final int FRAME_BYTES = 2 * Integer.BYTES;

    private Sealed() {}

    public static byte[] of(byte[] content) {
        ByteBuffer sealed = ByteBuffer.allocate(content.length + FRAME_BYTES)
                .putInt(content.length)
                .put(content);
        return sealed.putInt(checksum(sealed.array(), content.length)).array();
    }

    /** Nothing if they are not whole. */
    public static Optional<byte[]> open(byte[] sealed) {
        ByteBuffer bytes = ByteBuffer.wrap(sealed);
        int length = sealed.length < FRAME_BYTES ? -1 : bytes.getInt();
        return length >= 0
                        && length <= sealed.length - FRAME_BYTES
                        && bytes.getInt(Integer.BYTES + length) == checksum(sealed, length)
                ? Optional.of(Arrays.copyOfRange(sealed, Integer.BYTES, Integer.BYTES + length))
                : Optional.empty();
    }

    private static int checksum(byte[] sealed, int length) {
        var crc = new CRC32C();
        crc.update(sealed, 0, Integer.BYTES + length);
        return (int) crc.getValue();
    }
}
