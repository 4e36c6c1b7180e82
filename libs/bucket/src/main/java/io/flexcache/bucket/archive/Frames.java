package io.flexcache.bucket.archive;

import io.flexcache.store.crypto.Key;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.zip.CRC32C;

/**
 * An object as frames of 64 KiB that each end in a check, so that any range proves itself. That is a CRC-32C, or for an encrypted
 * volume the tag of AES-GCM under a key of the object's own. Both cover the object's name and the frame's place.
 */
final class Frames {
    static final int BYTES = 64 << 10;
    private static final int TAG_BYTES = 16;

    private final byte[] name;
    private final Optional<Key> key;

    Frames(String name, Optional<Key> volumeKey) {
        this.name = name.getBytes(StandardCharsets.UTF_8);
        key = volumeKey.map(shared -> shared.derive(name));
    }

    /** What so much content takes. It is also where the frame at that offset of the content starts. */
    long stored(long contentBytes) {
        return contentBytes + Math.ceilDiv(contentBytes, BYTES) * (key.isPresent() ? TAG_BYTES : Integer.BYTES);
    }

    /** Turns the content at that place of the array into its frame. */
    void seal(long offset, byte[] frame, int at, int length) {
        if (key.isPresent()) {
            key.get().seal(offset / BYTES, frame, at, length, frame, at);
        } else {
            ByteBuffer.wrap(frame).putInt(at + length, checksum(offset, frame, at, length));
        }
    }

    /** Turns a frame into its content, and says whether it is whole. */
    boolean open(long offset, byte[] frame, int length) {
        return key.isPresent()
                ? key.get().unseal(offset / BYTES, frame, 0, length + TAG_BYTES, frame, 0)
                : ByteBuffer.wrap(frame).getInt(length) == checksum(offset, frame, 0, length);
    }

    private int checksum(long offset, byte[] content, int at, int length) {
        var crc = new CRC32C();
        crc.update(name);
        crc.update(ByteBuffer.allocate(Long.BYTES).putLong(offset).flip());
        crc.update(content, at, length);
        return (int) crc.getValue();
    }
}
