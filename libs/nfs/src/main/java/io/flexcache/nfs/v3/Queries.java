package io.flexcache.nfs.v3;

import io.flexcache.nfs.export.AccessBits;
import io.flexcache.nfs.export.ExportedVolume;
import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Volume;
import io.flexcache.volume.change.Planner;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;

/** The version 3 procedures that change nothing. */
final class Queries {
    private static final int BLOCK_BYTES = 4096;
    private static final int PREFERRED_LISTING_BYTES = 64 << 10;
    /** FSF3_LINK, FSF3_SYMLINK, FSF3_HOMOGENEOUS and FSF3_CANSETTIME. */
    private static final int PROPERTIES = 0x1b;

    private Queries() {}

    static CompletableFuture<?> getAttributes(Request request) {
        return request.volume.attributes(request.readHandle()).thenAccept(request::writeAttributes);
    }

    static CompletableFuture<?> lookup(Request request) {
        return request.volume
                .lookup(request.caller, request.readHandle(), request.in.bytes())
                .thenAccept(found -> {
                    request.writeHandle(found.id());
                    request.writePostOp(found);
                    request.writePostOp(null);
                });
    }

    static CompletableFuture<?> access(Request request) {
        InodeId id = request.readHandle();
        int asked = request.in.int32() & ~AccessBits.XATTRS;
        return request.volume
                .attributes(id)
                .thenAccept(inode -> request.writePostOp(inode)
                        .int32(asked
                                & AccessBits.granted(
                                        request.caller,
                                        inode,
                                        request.volume.export().readOnly())));
    }

    static CompletableFuture<?> readLink(Request request) {
        return request.volume.attributes(request.readHandle()).thenAccept(link -> {
            Status.INVAL.raiseIf(link.type() != FileType.SYMLINK);
            request.writePostOp(link).bytes(link.target());
        });
    }

    static CompletableFuture<?> read(Request request) {
        InodeId file = request.readHandle();
        long offset = request.in.int64();
        int count = (int) Math.min(request.in.uint32(), Volume.MAX_TRANSFER_BYTES);
        ByteBuffer into = request.call.lendReply(Request.POST_OP_BYTES + 3 * Integer.BYTES, count);
        return request.volume
                .read(request.caller, file, offset, into)
                .thenAccept(read -> request.writePostOp(read.file())
                        .int32(read.count())
                        .bool(ExportedVolume.reachesEnd(offset, read))
                        .int32(read.count())
                        .keepData(read.count()));
    }

    static CompletableFuture<?> space(Request request) {
        request.readHandle();
        return request.volume.space().thenAccept(space -> {
            long freeInodes = space.freeBytes() / ExportedVolume.BYTES_PER_INODE;
            request.writePostOp(null)
                    .int64(space.totalBytes())
                    .int64(space.freeBytes())
                    .int64(space.freeBytes());
            request.out
                    .int64(space.totalBytes() / ExportedVolume.BYTES_PER_INODE)
                    .int64(freeInodes)
                    .int64(freeInodes)
                    .int32(0);
        });
    }

    static CompletableFuture<?> abilities(Request request) {
        return request.volume.attributes(request.readHandle()).thenAccept(inode -> {
            XdrWriter out = request.writePostOp(inode);
            out.int32(Volume.MAX_TRANSFER_BYTES)
                    .int32(Volume.MAX_TRANSFER_BYTES)
                    .int32(BLOCK_BYTES); // reads
            out.int32(Volume.MAX_TRANSFER_BYTES)
                    .int32(Volume.MAX_TRANSFER_BYTES)
                    .int32(BLOCK_BYTES); // writes
            out.int32(PREFERRED_LISTING_BYTES).int64(Long.MAX_VALUE);
            out.int32(0).int32(1).int32(PROPERTIES); // times are kept to the nanosecond
        });
    }

    static CompletableFuture<?> pathRules(Request request) {
        request.readHandle();
        request.writePostOp(null).int32(Planner.MAX_LINKS).int32(Volume.MAX_NAME_BYTES);
        // Long names are refused, chown is restricted, and case both matters and is kept.
        request.out.bool(true).bool(true).bool(false).bool(true);
        return Futures.DONE;
    }
}
