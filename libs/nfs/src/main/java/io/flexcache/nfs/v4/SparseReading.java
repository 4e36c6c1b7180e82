package io.flexcache.nfs.v4;

import io.flexcache.nfs.export.ExportedVolume;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.ReadResult;
import io.flexcache.volume.Volume;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.sharing.Claim;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * READ_PLUS (RFC 7862 section 15.10). It is one read whose pages of zeros are sent as holes. So it shows a single state of
 * the file, and a cache need not ask its origin where the holes are.
 */
final class SparseReading {
    private static final int DATA = 0;
    private static final int HOLE = 1;

    /** The reply up to the first byte of data, if it starts with data. */
    private static final int HEADER_BYTES = 24;

    /** The shortest hole. It saves far more than the headers around it take, so data only ever moves towards the front. */
    private static final int PAGE_BYTES = 4096;

    private static final ByteBuffer ZEROS = ByteBuffer.allocate(PAGE_BYTES).asReadOnlyBuffer();

    private record Part(int start, int length, boolean hole) {}

    private SparseReading() {}

    static CompletableFuture<?> read(Compound compound) {
        StateId stateId = compound.readStateId();
        long offset = compound.in.int64();
        long asked = Math.min(compound.in.uint32(), Volume.MAX_TRANSFER_BYTES);
        Caller caller = DataOperations.authorize(compound, stateId, Claim.Open.READ);
        ByteBuffer data = DataOperations.lendReply(compound, HEADER_BYTES, asked);
        return compound.volume
                .read(caller, compound.current(), offset, data)
                .exceptionallyCompose(thrown -> wrongType(compound, thrown))
                .thenAccept(read -> {
                    compound.learn(read.file());
                    List<Part> parts = split(data, read.count());
                    compound.out.bool(ExportedVolume.reachesEnd(offset, read)).int32(parts.size());
                    encode(compound.out, parts, offset, data);
                });
    }

    /** The volume calls a read of anything but a file or a folder invalid. */
    private static CompletableFuture<ReadResult> wrongType(Compound compound, Throwable thrown) {
        return VolumeException.failureOf(thrown) == Failure.INVALID
                ? compound.attributes().thenApply(inode -> {
                    throw new NfsException(inode.type() == FileType.SYMLINK ? Status.SYMLINK : Status.WRONG_TYPE);
                })
                : CompletableFuture.failedFuture(thrown);
    }

    private static List<Part> split(ByteBuffer data, int count) {
        List<Part> parts = new ArrayList<>();
        int start = 0;
        boolean inHole = false;
        for (int at = 0; at < count; at += PAGE_BYTES) {
            int length = Math.min(PAGE_BYTES, count - at);
            boolean hole = (length == PAGE_BYTES || inHole)
                    && data.get(at) == 0
                    && data.slice(at, length).equals(ZEROS.slice(0, length));
            if (hole != inHole && at > start) {
                parts.add(new Part(start, at - start, inHole));
                start = at;
            }
            inHole = hole;
        }
        if (count > 0) {
            parts.add(new Part(start, count - start, inHole));
        }
        return parts;
    }

    /** The data lies in the reply already, where a first part's belongs. */
    private static void encode(XdrWriter out, List<Part> parts, long offset, ByteBuffer data) {
        int dataAt = out.position() + HEADER_BYTES - 2 * Integer.BYTES;
        for (Part part : parts) {
            out.int32(part.hole ? HOLE : DATA).int64(offset + part.start);
            if (part.hole) {
                out.int64(part.length);
            } else {
                out.int32(part.length);
                if (part.start > 0) {
                    data.put(out.position() - dataAt, data, part.start, part.length);
                }
                out.keepData(part.length);
            }
        }
    }
}
