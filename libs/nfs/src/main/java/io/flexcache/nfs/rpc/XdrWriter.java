package io.flexcache.nfs.rpc;

import io.flexcache.volume.Bytes;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.function.Consumer;

/** Encodes XDR into a buffer that grows. A part can be reserved and filled in later, or taken back. */
public final class XdrWriter {
    /** Room for what follows bulk data, so that the data is not copied when the buffer would grow. */
    private static final int TRAILER_BYTES = 512;

    private final ByteBuf buffer;

    public XdrWriter(ByteBuf buffer) {
        this.buffer = buffer;
    }

    public static byte[] encode(Consumer<XdrWriter> content) {
        var out = new XdrWriter(Unpooled.buffer());
        content.accept(out);
        return out.copyFrom(0);
    }

    public static int padded(int length) {
        return (length + 3) & ~3;
    }

    public XdrWriter int32(int value) {
        buffer.writeInt(value);
        return this;
    }

    public XdrWriter int64(long value) {
        buffer.writeLong(value);
        return this;
    }

    public XdrWriter bool(boolean value) {
        return int32(value ? 1 : 0);
    }

    public XdrWriter zeros(int length) {
        buffer.writeZero(length);
        return this;
    }

    public XdrWriter fixed(byte[] bytes) {
        buffer.writeBytes(bytes);
        return zeros(-bytes.length & 3);
    }

    public XdrWriter opaque(byte[] bytes) {
        return int32(bytes.length).fixed(bytes);
    }

    public XdrWriter bytes(Bytes bytes) {
        return opaque(bytes.toArray());
    }

    public XdrWriter string(String text) {
        return opaque(text.getBytes(StandardCharsets.UTF_8));
    }

    /** An opaque value that holds XDR itself. */
    public XdrWriter nested(Runnable content) {
        int start = int32(0).position();
        content.run();
        setInt32(start - Integer.BYTES, position() - start);
        return this;
    }

    /**
     * Lends the place where bulk data belongs, {@code gap} bytes ahead, so that it is read straight into the reply. The
     * caller then writes exactly the gap, whose last word is the data's length, and calls {@link #keepData}.
     */
    ByteBuffer lend(int gap, int length) {
        buffer.capacity(Math.max(buffer.capacity(), position() + gap + length + TRAILER_BYTES));
        return buffer.nioBuffer(position() + gap, length);
    }

    public void keepData(int length) {
        buffer.writerIndex(position() + length);
        zeros(-length & 3);
    }

    public int position() {
        return buffer.writerIndex();
    }

    /** Takes back everything from the position on. */
    public XdrWriter rewind(int position) {
        buffer.writerIndex(position);
        return this;
    }

    public void setInt32(int position, int value) {
        buffer.setInt(position, value);
    }

    public byte[] copyFrom(int position) {
        var bytes = new byte[position() - position];
        buffer.getBytes(position, bytes);
        return bytes;
    }
}
