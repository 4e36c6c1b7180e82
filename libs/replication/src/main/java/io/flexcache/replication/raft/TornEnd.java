package io.flexcache.replication.raft;

import io.flexcache.replication.step.Part;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.logging.Logger;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.apache.ratis.thirdparty.com.google.protobuf.CodedInputStream;

/**
 * Ratis refuses a log whose last write was cut short, or else drops all that follows any damage. A write that never reached
 * the disk leaves zeros, and was never acknowledged; only such an end is dropped here.
 */
final class TornEnd {
    private static final Logger LOG = Logger.getLogger(TornEnd.class.getName());
    private static final byte[] HEADER = "RaftLog1".getBytes(StandardCharsets.US_ASCII);
    private static final int SECTOR_BYTES = 512;

    private TornEnd() {}

    /** {@code first} is the index of the open segment's first entry. Entries up to {@code durable} are known to have been synced. */
    static void drop(Path segment, long first, long durable) throws IOException {
        byte[] bytes = Files.readAllBytes(segment);
        boolean hasHeader = Arrays.equals(bytes, 0, Math.min(HEADER.length, bytes.length), HEADER, 0, HEADER.length);
        int start = hasHeader ? HEADER.length : 0;
        long index = first;
        for (; hasHeader && isWhole(bytes, start); index++) {
            start = endOf(bytes, start);
        }
        if (index > durable && !isZero(bytes, start, bytes.length) && hasGap(bytes, start)) {
            LOG.info("Dropping the torn end of the Raft log, from entry " + index);
            try (FileChannel file = FileChannel.open(segment, StandardOpenOption.WRITE)) {
                file.truncate(start).force(true);
            }
        }
    }

    /** An entry is its length, its bytes and a checksum of both. Gives the start itself if the length makes no sense. */
    private static int endOf(byte[] bytes, int start) {
        try {
            CodedInputStream in = CodedInputStream.newInstance(bytes, start, bytes.length - start);
            int length = in.readRawVarint32();
            return length <= 0 || length > Part.MAX_ENTRY_BYTES
                    ? start
                    : start + in.getTotalBytesRead() + length + Integer.BYTES;
        } catch (IOException _) {
            return start;
        }
    }

    private static boolean isWhole(byte[] bytes, int start) {
        int end = endOf(bytes, start);
        if (end == start || end > bytes.length) {
            return false;
        }
        var checksum = new CRC32C();
        checksum.update(bytes, start, end - Integer.BYTES - start);
        return (int) checksum.getValue() == ByteBuffer.wrap(bytes).getInt(end - Integer.BYTES);
    }

    /** Whether a sector that the entry reaches into has nothing from there on. */
    private static boolean hasGap(byte[] bytes, int start) {
        int end = Math.max(endOf(bytes, start), start + 1);
        for (int at = start; at < end; at = nextSector(at)) {
            if (isZero(bytes, at, nextSector(at))) {
                return true;
            }
        }
        return false;
    }

    private static int nextSector(int at) {
        return at - at % SECTOR_BYTES + SECTOR_BYTES;
    }

    private static boolean isZero(byte[] bytes, int from, int to) {
        return IntStream.range(from, Math.min(to, bytes.length)).allMatch(at -> bytes[at] == 0);
    }
}
