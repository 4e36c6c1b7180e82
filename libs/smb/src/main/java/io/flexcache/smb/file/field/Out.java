package io.flexcache.smb.file.field;

import io.flexcache.smb.call.FileId;
import io.flexcache.smb.call.Reply;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.UUID;

/** Builds a little-endian structure, and grows as needed. */
public final class Out {
    private ByteBuffer buffer;

    public Out() {
        buffer = ByteBuffer.allocate(128).order(ByteOrder.LITTLE_ENDIAN);
    }

    private ByteBuffer room(int bytes) {
        if (buffer.remaining() < bytes) {
            buffer = ByteBuffer.allocate(Math.max(2 * buffer.capacity(), size() + bytes))
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .put(buffer.flip());
        }
        return buffer;
    }

    public int size() {
        return buffer.position();
    }

    public Out int8(int value) {
        room(1).put((byte) value);
        return this;
    }

    public Out flag(boolean value) {
        return int8(value ? 1 : 0);
    }

    public Out int16(int value) {
        room(2).putShort((short) value);
        return this;
    }

    public Out int32(int value) {
        room(4).putInt(value);
        return this;
    }

    public Out int64(long value) {
        room(8).putLong(value);
        return this;
    }

    public Out time(Instant time) {
        return int64(FileTimes.of(time));
    }

    /** In the order that {@link In#guid} reads. */
    public Out guid(UUID guid) {
        return int64(guid.getMostSignificantBits()).int64(guid.getLeastSignificantBits());
    }

    public Out id(FileId id) {
        return int64(id.persistent()).int64(id.transitory());
    }

    public Out bytes(byte[] bytes) {
        room(bytes.length).put(bytes);
        return this;
    }

    public Out add(Out other) {
        room(other.size()).put(other.buffer.array(), 0, other.size());
        return this;
    }

    public Out text(String text) {
        for (int i = 0; i < text.length(); i++) {
            int16(text.charAt(i));
        }
        return this;
    }

    /** The text after its length in bytes. */
    public Out countedText(String text) {
        return int32(2 * text.length()).text(text);
    }

    public Out zeros(int count) {
        return bytes(new byte[count]);
    }

    public Out align(int multiple) {
        return zeros(-size() & (multiple - 1));
    }

    void set32(int index, int value) {
        buffer.putInt(index, value);
    }

    public ByteBuffer toBuffer() {
        return first(size());
    }

    /** No more than so many of its bytes. */
    public ByteBuffer first(int bytes) {
        return buffer.slice(0, Math.min(bytes, size())).order(ByteOrder.LITTLE_ENDIAN);
    }

    public Reply toReply() {
        return Reply.of(toBuffer());
    }
}
