package io.flexcache.nfs.rpc;

import static java.util.Objects.requireNonNull;

import io.flexcache.volume.Volume;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import org.jspecify.annotations.Nullable;

/** Joins a TCP stream's fragments into records. Most of a large record is received in place, without a copy. */
final class RecordReader {
    /** The largest transfer, and room for the headers around it. */
    static final int MAX_RECORD_BYTES = Volume.MAX_TRANSFER_BYTES + (16 << 10);

    private static final int MIN_LOAN_BYTES = 8 << 10;

    private final ByteBufAllocator allocator;
    private @Nullable ByteBuf record;
    private @Nullable ByteBuf lent;
    private int marker;
    private int markerBytes;
    private int fragmentLeft;

    RecordReader(ByteBufAllocator allocator) {
        this.allocator = allocator;
    }

    /** The unfilled rest of the fragment under way, for the socket to fill; null when it is not worth it. */
    @Nullable
    ByteBuf lend() {
        lent = record == null || fragmentLeft < MIN_LOAN_BYTES
                ? null
                : record.slice(record.writerIndex(), fragmentLeft).retain().clear();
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
            } else {
                filling.writeBytes(input, count);
            }
            fragmentLeft -= count;
            if (fragmentLeft == 0) {
                markerBytes = 0;
                if (marker < 0) {
                    record = null;
                    return filling;
                }
            }
        }
        return null;
    }

    private void beginFragment() {
        fragmentLeft = marker & Integer.MAX_VALUE;
        if (fragmentLeft > MAX_RECORD_BYTES - (record == null ? 0 : record.writerIndex())) {
            throw new XdrException("A record is larger than " + MAX_RECORD_BYTES + " bytes");
        }
        if (record == null) {
            record = allocator.directBuffer(fragmentLeft, MAX_RECORD_BYTES);
        } else {
            record.ensureWritable(fragmentLeft);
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
