package io.flexcache.store.schema;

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

    /** Data that was found damaged at the only node that had it. */
    public record Lost() implements Content {}

    /**
     * Part of a block in the log: the range starts {@code skip} bytes into its content.
     *
     * @param blockBytes what it takes in the log, which the checksum covers
     * @param plainBytes the length of its content, which is greater if it is compressed
     */
    public record Stored(long segment, long offset, int blockBytes, int checksum, int skip, int plainBytes)
            implements Content {
        public Stored(long segment, long offset, int blockBytes, int checksum, int skip) {
            this(segment, offset, blockBytes, checksum, skip, blockBytes);
        }

        public boolean isCompressed() {
            return plainBytes > blockBytes;
        }
    }

    /** Data that other extents may have too: the bytes of the {@link #POOL} from this offset on, all in one of its extents. */
    public record Shared(long offset) implements Content {}

    /** The stream of the data that copies share. No inode has its number. */
    public static final long POOL = 0;

    private static final int HOLE = 0;
    private static final int LOST = 1;
    private static final int PLAIN = 2;
    private static final int COMPRESSED = 3;
    private static final int SHARED = 4;

    public long length() {
        return end - start;
    }

    /** What its data would take if it were moved. Part of a compressed block may compress no better than the whole. */
    public long storedBytes() {
        return content instanceof Stored block ? Math.min(length(), block.blockBytes) : 0;
    }

    /** The part that lies within a range which overlaps it. */
    public Extent clip(long from, long to) {
        long first = Math.max(start, from);
        Content part = switch (content) {
            case Stored(long segment, long offset, int bytes, int checksum, int skip, int plain) ->
                new Stored(segment, offset, bytes, checksum, skip + (int) (first - start), plain);
            case Shared(long offset) -> new Shared(offset + first - start);
            case Hole _, Lost _ -> content;
        };
        return new Extent(stream, first, Math.min(end, to), part, stamp);
    }

    /** Whether its bytes are in the log. */
    public boolean hasData() {
        return content instanceof Stored || content instanceof Shared;
    }

    /** The same range, holding something else. */
    public Extent with(Content other) {
        return new Extent(stream, start, end, other, stamp);
    }

    byte[] encode() {
        Encoder value = new Encoder().number(length()).number(stamp);
        return (switch (content) {
                    case Hole hole -> value.number(HOLE);
                    case Lost lost -> value.number(LOST);
                    case Shared shared -> value.number(SHARED).number(shared.offset);
                    case Stored block ->
                        (block.isCompressed() ? value.number(COMPRESSED).number(block.plainBytes) : value.number(PLAIN))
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
            case COMPRESSED -> {
                int plainBytes = value.integer();
                yield new Stored(
                        value.number(), value.number(), value.integer(), value.integer(), value.integer(), plainBytes);
            }
            case SHARED -> new Shared(value.number());
            default -> new Lost();
        };
        return new Extent(stream, start, end, content, stamp);
    }
}
