package io.flexcache.store.log;

import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.zip.CRC32C;

/**
 * The start of a record, which its data and then its body follow.
 *
 * @param synced the last record that was durable when this one was written, which tells damage from a torn end
 * @param checksum of the other fields and the body, and of the store's salt and the record's place, so that a record
 *     inside a user's file is never taken for one of ours
 */
record RecordHeader(int checksum, long sequence, long synced, int dataBytes, int bodyBytes, int dataChecksum) {
    static final int BYTES = 40;
    static final int ALIGNMENT = 8;
    static final int MAGIC = 0x46435231;
    static final int MAX_PART_BYTES = 64 << 20;
    /** Two bytes of codec and two of key id; zero is plain. */
    private static final int PLAIN = 0;

    /** Gives nothing when the bytes cannot be a header. */
    static Optional<RecordHeader> parse(ByteBuffer bytes) {
        if (bytes.getInt() != MAGIC) {
            return Optional.empty();
        }
        var header = new RecordHeader(
                bytes.getInt(), bytes.getLong(), bytes.getLong(), bytes.getInt(), bytes.getInt(), bytes.getInt());
        return bytes.getInt() == PLAIN && plausible(header.dataBytes) && plausible(header.bodyBytes)
                ? Optional.of(header)
                : Optional.empty();
    }

    private static boolean plausible(int bytes) {
        return bytes >= 0 && bytes <= MAX_PART_BYTES;
    }

    RecordHeader sealed(long salt, long segment, long offset, ByteBuffer body) {
        var crc = new CRC32C();
        crc.update(ByteBuffer.allocate(24)
                .putLong(salt)
                .putLong(segment)
                .putLong(offset)
                .flip());
        crc.update(encode().position(8));
        crc.update(body.duplicate());
        return new RecordHeader((int) crc.getValue(), sequence, synced, dataBytes, bodyBytes, dataChecksum);
    }

    ByteBuffer encode() {
        return ByteBuffer.allocate(BYTES)
                .putInt(MAGIC)
                .putInt(checksum)
                .putLong(sequence)
                .putLong(synced)
                .putInt(dataBytes)
                .putInt(bodyBytes)
                .putInt(dataChecksum)
                .putInt(PLAIN)
                .flip();
    }

    int contentBytes() {
        return BYTES + dataBytes + bodyBytes;
    }

    long paddedBytes() {
        return Math.ceilDiv(contentBytes(), ALIGNMENT) * (long) ALIGNMENT;
    }
}
