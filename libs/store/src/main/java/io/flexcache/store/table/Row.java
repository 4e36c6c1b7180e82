package io.flexcache.store.table;

import java.nio.ByteBuffer;

/** A key and its value. Neither may be changed. */
@SuppressWarnings("ArrayRecordComponent") // Rows are never compared.
public record Row(byte[] key, byte[] value) {
    /** One of the numbers that the key was made of. */
    public long part(int index) {
        return ByteBuffer.wrap(key).getLong(1 + index * Long.BYTES);
    }
}
