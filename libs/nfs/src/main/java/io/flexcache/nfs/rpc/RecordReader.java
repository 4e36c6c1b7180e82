package io.flexcache.nfs.rpc;

import static java.util.Objects.requireNonNull;

import io.flexcache.volume.Volume;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Joins a TCP stream's fragments into records. Most of a large record is received in place, without a copy. Memory
 * follows what a connection has really sent, not what it announces, and of a stranger's record only the start is kept.
 */
final class RecordReader {
    /** The largest transfer, and room for the headers around it. */
    static final int MAX_RECORD_BYTES = Volume.MAX_TRANSFER_BYTES + (16 << 10);

    private static final int MIN_LOAN_BYTES = 8 << 10;

    /** Holds any call's header, which is all that a refusal needs. */
    private static final int START_BYTES = 4 << 10;

    private final ByteBufAllocator allocator;
    private final BooleanSupplier admitted;
    private @Nullable ByteBuf record;
    private @Nullable ByteBuf lent;
    private int marker;
    private int markerBytes;
    private int fragmentLeft;
    private int announced;
    private int largestReceived;
    private boolean cut;

    RecordReader(ByteBufAllocator allocator, BooleanSupplier admitted) {
        this.admitted = admitted;
        this.allocator = allocator;
    }

    /** The unfilled rest of the fragment under way, for the socket to fill; null when it is not worth it. */
    @Nullable
    ByteBuf lend() {
        int room = record == null || cut ? 0 : Math.min(fragmentLeft, record.writableBytes());
        lent = record == null || room < MIN_LOAN_BYTES
                ? null
                : record.slice(record.writerIndex(), room).retain().clear();
        return lent;
    }

    /** Consumes input up to the end of one record, which the caller then owns; null when more input is needed. */
    @SuppressWarnings("ReferenceEquality") // A ByteBuf's equals compares contents.
    @Nullable
    ByteBuf next(ByteBuf input) {
        while (input.isReadable()) {
            if (markerBytes < Integer.BYTES) {
                marker = marker << 8 | input.readUnsignedByte();
                if (++markerBytes < Integer.BYTES) {
                    continue;
                }
                beginFragment();
            }
            ByteBuf filling = requireNonNull(record);
            int count = Math.min(fragmentLeft, input.readableBytes());
            if (input == lent) {
                filling.writerIndex(filling.writerIndex() + count);
                input.skipBytes(count);
                lent = null;
            } else if (cut) {
                int kept = Math.min(count, START_BYTES - filling.writerIndex());
                filling.writeBytes(input, kept);
                input.skipBytes(count - kept);
            } else {
                filling.writeBytes(input, count);
            }
            fragmentLeft -= count;
            if (fragmentLeft == 0) {
                markerBytes = 0;
                if (marker < 0) {
                    return finish(filling);
                }
            }
        }
        return null;
    }

    private ByteBuf finish(ByteBuf whole) {
        if (cut && announced > START_BYTES && admitted.getAsBoolean()) {
            throw new XdrException("The client was admitted in the middle of a record");
        }
        largestReceived = Math.max(largestReceived, whole.writerIndex());
        announced = 0;
        record = null;
        return whole;
    }

    private void beginFragment() {
        fragmentLeft = marker & Integer.MAX_VALUE;
        if (fragmentLeft > MAX_RECORD_BYTES - announced) {
            throw new XdrException("A record is larger than " + MAX_RECORD_BYTES + " bytes");
        }
        announced += fragmentLeft;
        if (record == null) {
            cut = !admitted.getAsBoolean();
            int first = cut || largestReceived == 0 ? START_BYTES : CallMemory.SMALL_BYTES;
            record = allocator.directBuffer(Math.min(fragmentLeft, first), MAX_RECORD_BYTES);
        }
    }

    /** What the record under way may come to, if it is large and has shown that it is coming; else zero. */
    int wantedBytes() {
        if (record == null || cut || announced <= CallMemory.SMALL_BYTES || record.writerIndex() < START_BYTES) {
            return 0;
        }
        return marker < 0 && markerBytes == Integer.BYTES ? announced : MAX_RECORD_BYTES;
    }

    /** Makes room for the rest of the record, as far as the connection has earned belief. */
    void expand() {
        if (record != null && !cut) {
            record.capacity(Math.max(record.capacity(), Math.min(announced, 2 * largestReceived)));
        }
    }

    boolean isInsideRecord() {
        return record != null;
    }

    void release() {
        if (record != null) {
            record.release();
            record = null;
        }
    }
}
