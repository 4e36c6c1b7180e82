package io.flexcache.store.table;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import java.nio.ByteBuffer;
import java.util.function.Function;

/**
 * How a key is stored after its table's prefix: numbers of 8 bytes that sort as unsigned, and then perhaps some bytes.
 *
 * @param parts their names, for the reference
 */
public record KeyCodec<K>(
        String parts, Function<K, long[]> numbers, Function<K, byte[]> tail, Function<ByteBuffer, K> decode) {
    private static final byte[] NO_TAIL = {};

    public static <K> KeyCodec<K> of(String parts, Function<K, long[]> numbers, Function<ByteBuffer, K> decode) {
        return new KeyCodec<>(parts, numbers, _ -> NO_TAIL, decode);
    }

    public static KeyCodec<Long> number(String part) {
        return of(part, number -> new long[] {number}, ByteBuffer::getLong);
    }

    public static KeyCodec<InodeId> inode(String part) {
        return of(part, inode -> new long[] {inode.value()}, KeyCodec::readInode);
    }

    public static KeyCodec<Bytes> bytes(String part) {
        return new KeyCodec<>(part, _ -> new long[0], Bytes::toArray, KeyCodec::readTail);
    }

    public static InodeId readInode(ByteBuffer key) {
        return new InodeId(key.getLong());
    }

    public static Bytes readTail(ByteBuffer key) {
        var tail = new byte[key.remaining()];
        key.get(tail);
        return Bytes.of(tail);
    }
}
