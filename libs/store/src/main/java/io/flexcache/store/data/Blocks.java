package io.flexcache.store.data;

import io.flexcache.store.log.Checksums;
import io.flexcache.store.schema.Extent;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.SequencedMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.jspecify.annotations.Nullable;

/**
 * Copies bytes out of one stored block, and checks them. The log has a checksum for the whole block only. So when a small
 * part is read, one is remembered for each page, and the next such read needs just its own pages. Any thread may call it.
 */
final class Blocks {
    private static final int PAGE_BYTES = 4096;

    /** Enough for 2 GiB of data, in about 6 MiB. */
    private static final int MAX_REMEMBERED = 32_768;

    /** There are as many as reads have run at once. */
    private static final Deque<ByteBuffer> SCRATCH = new ConcurrentLinkedDeque<>();

    /** A block's segment. */
    interface Source {
        /** Says whether it filled the buffer, whose position it leaves be. */
        boolean read(long position, ByteBuffer into) throws IOException;
    }

    private record Place(long segment, long offset, int checksum) {}

    private final SequencedMap<Place, int[]> pageChecksums = new LinkedHashMap<>(16, 0.75f, true);

    /** Fills the buffer with the block's content from its {@code skip} on, and says whether those bytes are right. */
    boolean read(Source source, Extent.Stored block, ByteBuffer into) throws IOException {
        if (!block.isCompressed() && into.remaining() == block.blockBytes()) {
            return readWhole(source, block, into);
        }
        ByteBuffer scratch = borrow();
        try {
            ByteBuffer stored = scratch.slice(0, block.blockBytes());
            boolean byPage = !block.isCompressed() && into.remaining() <= block.blockBytes() / 2;
            if (!(byPage ? readPages(source, block, into.remaining(), stored) : readWhole(source, block, stored))) {
                return false;
            }
            into.put(
                    into.position(),
                    block.isCompressed() ? unpack(stored, block) : stored,
                    block.skip(),
                    into.remaining());
            return true;
        } finally {
            SCRATCH.push(scratch);
        }
    }

    /** Says whether all of the block is right. */
    static boolean verify(Source source, Extent.Stored block) throws IOException {
        ByteBuffer scratch = borrow();
        try {
            return readWhole(source, block, scratch.slice(0, block.blockBytes()));
        } finally {
            SCRATCH.push(scratch);
        }
    }

    private static ByteBuffer borrow() {
        ByteBuffer scratch = SCRATCH.poll();
        return scratch == null ? ByteBuffer.allocateDirect(Extents.BLOCK_BYTES) : scratch;
    }

    private static boolean readWhole(Source source, Extent.Stored block, ByteBuffer into) throws IOException {
        return source.read(block.offset(), into) && Checksums.of(into) == block.checksum();
    }

    private static ByteBuffer unpack(ByteBuffer stored, Extent.Stored block) {
        var packed = new byte[stored.remaining()];
        stored.get(0, packed);
        return Compression.unpack(packed, block.plainBytes());
    }

    /** Reads at least the pages that are wanted, each to its own place in the buffer. */
    private boolean readPages(Source source, Extent.Stored block, int length, ByteBuffer stored) throws IOException {
        var place = new Place(block.segment(), block.offset(), block.checksum());
        int[] checksums = recall(place);
        if (checksums == null) {
            if (!readWhole(source, block, stored)) {
                return false;
            }
            var found = new int[Math.ceilDiv(block.blockBytes(), PAGE_BYTES)];
            for (int page = 0; page < found.length; page++) {
                found[page] = Checksums.of(pages(stored, page, page + 1));
            }
            remember(place, found);
            return true;
        }
        int first = block.skip() / PAGE_BYTES;
        int end = Math.ceilDiv(block.skip() + length, PAGE_BYTES);
        boolean right = source.read(block.offset() + (long) first * PAGE_BYTES, pages(stored, first, end));
        for (int page = first; right && page < end; page++) {
            right = Checksums.of(pages(stored, page, page + 1)) == checksums[page];
        }
        return right;
    }

    private static ByteBuffer pages(ByteBuffer block, int first, int end) {
        return block.slice(first * PAGE_BYTES, Math.min(end * PAGE_BYTES, block.limit()) - first * PAGE_BYTES);
    }

    private synchronized int @Nullable [] recall(Place place) {
        return pageChecksums.get(place);
    }

    private synchronized void remember(Place place, int[] checksums) {
        pageChecksums.put(place, checksums);
        if (pageChecksums.size() > MAX_REMEMBERED) {
            pageChecksums.pollFirstEntry();
        }
    }
}
