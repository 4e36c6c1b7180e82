package io.flexcache.nfs.rpc;

import io.flexcache.volume.Bytes;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Decodes XDR. A length is checked against the bytes that are there before anything is allocated for it. */
public final class XdrReader {
    private final ByteBuf buffer;

    public XdrReader(ByteBuf buffer) {
        this.buffer = buffer;
    }

    public static XdrReader of(byte[] bytes) {
        return new XdrReader(Unpooled.wrappedBuffer(bytes));
    }

    public int int32() {
        require(Integer.BYTES);
        return buffer.readInt();
    }

    /** The next number, which is left to be read. */
    public int peekInt32() {
        require(Integer.BYTES);
        return buffer.getInt(buffer.readerIndex());
    }

    public long uint32() {
        return Integer.toUnsignedLong(int32());
    }

    public long int64() {
        require(Long.BYTES);
        return buffer.readLong();
    }

    public boolean bool() {
        return choice(2) == 1;
    }

    /** An enumeration whose values run from 0 up to, but not including, the count. */
    public int choice(int count) {
        return atMost(count - 1);
    }

    /** An unsigned number, or an array's length, with a bound. */
    public int atMost(int limit) {
        long value = uint32();
        if (value > limit) {
            throw new XdrException("Found " + value + " where at most " + limit + " may stand");
        }
        return (int) value;
    }

    public <T> @Nullable T optional(Supplier<T> value) {
        return bool() ? value.get() : null;
    }

    public <T> List<T> list(int limit, Supplier<T> element) {
        var list = new ArrayList<T>();
        for (int left = atMost(limit); left > 0; left--) {
            list.add(element.get());
        }
        return List.copyOf(list);
    }

    public byte[] fixed(int length) {
        int start = skip(length);
        var bytes = new byte[length];
        buffer.getBytes(start, bytes);
        return bytes;
    }

    public byte[] opaque(int limit) {
        return fixed(atMost(limit));
    }

    public Bytes bytes(int limit) {
        return Bytes.of(opaque(limit));
    }

    /** An opaque value that only the record's own size bounds. */
    public Bytes bytes() {
        return bytes(remaining());
    }

    /** An opaque value without a copy; it is valid until the call has been answered. */
    public ByteBuffer data() {
        int length = atMost(remaining());
        return buffer.nioBuffer(skip(length), length);
    }

    /** An opaque value that holds XDR itself. */
    public XdrReader nested(int limit) {
        int length = atMost(limit);
        return new XdrReader(buffer.slice(skip(length), length));
    }

    /** All that is left, which need not be padded. */
    public byte[] rest() {
        var bytes = new byte[remaining()];
        buffer.readBytes(bytes);
        return bytes;
    }

    public int remaining() {
        return buffer.readableBytes();
    }

    private int skip(int length) {
        require(length);
        int padded = XdrWriter.padded(length);
        require(padded);
        int start = buffer.readerIndex();
        buffer.skipBytes(padded);
        return start;
    }

    private void require(int length) {
        if (length > buffer.readableBytes()) {
            throw new XdrException("The message ends too early");
        }
    }
}
