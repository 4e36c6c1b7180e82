package io.flexcache.store.log;

import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/** CRC32C, which every stored byte is covered by. */
public final class Checksums {
    private Checksums() {}

    /** Leaves the buffers' positions be. */
    public static int of(ByteBuffer... parts) {
        var crc = new CRC32C();
        for (ByteBuffer part : parts) {
            crc.update(part.duplicate());
        }
        return (int) crc.getValue();
    }
}
