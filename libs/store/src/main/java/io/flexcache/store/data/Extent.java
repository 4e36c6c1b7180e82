package io.flexcache.store.data;

import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;

/**
 * A range of a stream, from {@code start} up to {@code end}. A file's stream has its inode's number.
 *
 * @param stamp the node's own note: a cache puts the number of the change that wrote the range
 */
public record Extent(long stream, long start, long end, Content content, long stamp) {
    /** What the range holds. */
    public sealed interface Content {}

    public record Hole() implements Content {}

    /** Data that failed its checksum when compaction came to move it. */
    public record Lost() implements Content {}

    /** Part of a block in the log: the range starts {@code skip} bytes into it. */
    public record Stored(long segment, long offset, int blockBytes, int checksum, int skip) implements Content {}

    private static final int HOLE = 0;
    private static final int LOST = 1;
    /** Codec and key id zero; a compressed or encrypted block will have another tag. */
    private static final int PLAIN = 2;

    public long length() {
        return end - start;
    }

    /** The part that lies within a range which overlaps it. */
    public Extent clip(long from, long to) {
        long first = Math.max(start, from);
        Content part = content instanceof Stored(long segment, long offset, int bytes, int checksum, int skip)
                ? new Stored(segment, offset, bytes, checksum, skip + (int) (first - start))
                : content;
        return new Extent(stream, first, Math.min(end, to), part, stamp);
    }

    byte[] encode() {
        Encoder value = new Encoder().number(length()).number(stamp);
        return (switch (content) {
                    case Hole hole -> value.number(HOLE);
                    case Lost lost -> value.number(LOST);
                    case Stored block ->
                        value.number(PLAIN)
                                .number(block.segment)
                                .number(block.offset)
                                .number(block.blockBytes)
                                .number(Integer.toUnsignedLong(block.checksum))
                                .number(block.skip);
                })
                .toArray();
    }

    static Extent decode(long stream, long end, byte[] stored) {
        var value = new Decoder(stored);
        long start = end - value.number();
        long stamp = value.number();
        Content content = switch (value.integer()) {
            case HOLE -> new Hole();
            case PLAIN -> new Stored(value.number(), value.number(), value.integer(), value.integer(), value.integer());
            default -> new Lost();
        };
        return new Extent(stream, start, end, content, stamp);
    }
}
