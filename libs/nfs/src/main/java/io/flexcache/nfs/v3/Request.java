package io.flexcache.nfs.v3;

import io.flexcache.nfs.export.ExportedVolume;
import io.flexcache.nfs.rpc.Call;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.Outcome;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** One version 3 call, with the encodings that its procedures share (RFC 1813 section 2.6). */
final class Request {
    /** A present {@code post_op_attr}. */
    static final int POST_OP_BYTES = 88;

    private static final int MAX_HANDLE_BYTES = 64;
    private static final long MAX_SECONDS = 0xffff_ffffL;
    private static final int MAX_NANOS = 999_999_999;

    final ExportedVolume volume;
    final Call call;
    final XdrReader in;
    final XdrWriter out;
    final Caller caller;

    Request(ExportedVolume volume, Call call) {
        this.volume = volume;
        this.call = call;
        this.in = call.arguments();
        this.out = call.reply();
        this.caller = volume.export().caller(call, Bytes.EMPTY);
    }

    InodeId readHandle() {
        return volume.handles().decode(in, MAX_HANDLE_BYTES);
    }

    NewAttributes readNewAttributes() {
        return new NewAttributes(
                in.optional(in::int32),
                in.optional(in::int32),
                in.optional(in::int32),
                in.optional(in::int64),
                readNewTime(),
                readNewTime(),
                null);
    }

    private NewAttributes.@Nullable Time readNewTime() {
        return switch (in.choice(3)) {
            case 0 -> null;
            case 1 -> new NewAttributes.Time.Now();
            default -> new NewAttributes.Time.At(readTime());
        };
    }

    Instant readTime() {
        long seconds = in.uint32();
        long nanos = in.uint32();
        Status.INVAL.raiseIf(nanos > MAX_NANOS);
        return Instant.ofEpochSecond(seconds, nanos);
    }

    void writeHandle(InodeId inode) {
        volume.handles().encode(out, inode);
    }

    void writeAttributes(Attributes inode) {
        out.int32(inode.type().code())
                .int32(inode.mode())
                .int32(inode.links())
                .int32(inode.uid())
                .int32(inode.gid());
        out.int64(inode.size()).int64(inode.usedBytes()).int64(inode.device());
        out.int64(volume.volumeId().getMostSignificantBits()).int64(inode.id().fileId());
        writeTime(inode.accessed());
        writeTime(inode.modified());
        writeTime(inode.changed());
    }

    XdrWriter writePostOp(@Nullable Attributes inode) {
        out.bool(inode != null);
        if (inode != null) {
            writeAttributes(inode);
        }
        return out;
    }

    /** The inode before and after, by which a client tells its own change from anyone else's. */
    void writeChange(Outcome outcome, InodeId inode) {
        Attributes before = outcome.before().get(inode);
        out.bool(before != null);
        if (before != null) {
            out.int64(before.size());
            writeTime(before.modified());
            writeTime(before.changed());
        }
        writePostOp(outcome.after().get(inode));
    }

    private void writeTime(Instant time) {
        out.int32((int) Math.clamp(time.getEpochSecond(), 0, MAX_SECONDS)).int32(time.getNano());
    }
}
