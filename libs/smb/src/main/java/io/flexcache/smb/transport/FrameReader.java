package io.flexcache.smb.transport;

import static java.util.Objects.requireNonNull;

import io.flexcache.smb.keys.Sealer;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import org.jspecify.annotations.Nullable;

/** Cuts one connection's bytes into frames (MS-SMB2 section 2.1). It belongs to that connection's thread. */
final class FrameReader {
    private int prefix;
    private int prefixBytes;
    private @Nullable ByteBuf frame;
    private @Nullable ByteBuf lent;

    /** The next frame's length, once its four bytes have come, or else -1. Its first byte must be zero, so it is small. */
    long length(ByteBuf in) {
        for (; prefixBytes < Integer.BYTES && in.isReadable(); prefixBytes++) {
            prefix = (prefix << Byte.SIZE) | in.readUnsignedByte();
        }
        return prefixBytes == Integer.BYTES ? Integer.toUnsignedLong(prefix) : -1;
    }

    /** A stranger's buffer grows only as its bytes come. */
    void begin(ByteBufAllocator allocator, boolean isTrusted) {
        int most = prefix + Sealer.SPARE_BYTES;
        frame = allocator.directBuffer(isTrusted ? most : Math.min(most, 1024), most);
    }

    boolean hasBegun() {
        return frame != null;
    }

    /** Gives the frame once it is whole, with {@link Sealer#SPARE_BYTES} to spare. */
    @SuppressWarnings("ReferenceEquality")
    @Nullable
    ByteBuf fill(ByteBuf in) {
        ByteBuf filling = requireNonNull(frame);
        if (in == lent) {
            filling.writerIndex(filling.writerIndex() + in.readableBytes());
            in.skipBytes(in.readableBytes());
        } else {
            filling.writeBytes(in, Math.min(in.readableBytes(), prefix - filling.writerIndex()));
        }
        lent = null;
        if (filling.writerIndex() < prefix) {
            return null;
        }
        frame = null;
        prefixBytes = 0;
        return filling.ensureWritable(Sealer.SPARE_BYTES);
    }

    /** The rest of a large frame, for the socket to read into without a copy. */
    @Nullable
    ByteBuf lend() {
        lent = frame == null || frame.capacity() < prefix || prefix - frame.writerIndex() < Memory.SMALL_BYTES
                ? null
                : frame.slice(frame.writerIndex(), prefix - frame.writerIndex())
                        .retain()
                        .clear();
        return lent;
    }

    void release() {
        if (frame != null) {
            frame.release();
            frame = null;
        }
    }
}
