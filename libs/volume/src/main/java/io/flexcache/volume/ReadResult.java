package io.flexcache.volume;

import java.nio.ByteBuffer;

/** How many bytes a read gave, and the file as it was at that moment. The count is short only at the file's end. */
public record ReadResult(int count, Attributes file) {

    /** What a read into the buffer's remaining space will give. */
    public static ReadResult of(Attributes file, long offset, ByteBuffer into) {
        long left = Long.compareUnsigned(offset, file.size()) < 0 ? file.size() - offset : 0;
        return new ReadResult((int) Math.min(left, Math.min(into.remaining(), Volume.MAX_TRANSFER_BYTES)), file);
    }
}
