package io.flexcache.smb.file.data;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.smb.call.Limits;
import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Request;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.field.Answers;
import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.field.Out;
import io.flexcache.smb.file.lock.Locks;
import io.flexcache.smb.file.notify.Changes;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.Opens;
import io.flexcache.smb.file.open.ShareMode;
import io.flexcache.smb.security.AccessMask;
import io.flexcache.volume.FileType;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Volume;
import io.flexcache.volume.loop.Futures;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Serves READ, WRITE and FLUSH (MS-SMB2 sections 3.3.5.11 to 3.3.5.13). Only the server's loop may call it. */
public final class Transfers {
    /** The most that any dialect's client may be offered. */
    private static final int MAX_BYTES = 8 << 20;

    private static final int WRITE_THROUGH = 0x1;

    private final Volume volume;
    private final Limits limits;
    private final Opens opens;
    private final Locks locks;
    private final Changes changes;

    public Transfers(Volume volume, Limits limits, Opens opens, Locks locks, Changes changes) {
        this.volume = volume;
        this.limits = limits;
        this.opens = opens;
        this.locks = locks;
        this.changes = changes;
    }

    public CompletableFuture<Reply> read(Request request, Errand errand) {
        ByteBuffer message = request.message();
        Open open = opens.named(request, 80);
        int length = In.length(message, 68);
        long offset = message.getLong(72);
        int leastBytes = In.length(message, 96);
        check(open, ShareMode.READS, offset, length);
        return read(errand, open, offset, length, request::buffer).thenApply(data -> {
            Status.END_OF_FILE.raiseIf(data.remaining() < leastBytes || (length > 0 && !data.hasRemaining()));
            open.position(offset + data.remaining());
            Out head = new Out()
                    .int16(17)
                    .int16(Request.HEADER_BYTES + 16)
                    .int32(data.remaining())
                    .int64(0);
            return data.hasRemaining()
                    ? Reply.of(head.toBuffer(), data)
                    : head.int8(0).toReply();
        });
    }

    /** Gives fewer bytes only at the file's end. */
    public CompletableFuture<ByteBuffer> read(
            Errand errand, Open open, long offset, int length, IntFunction<ByteBuffer> buffers) {
        locks.requireFree(open, offset, length, false);
        return errand.once(() -> limits.transfer(open.caller(), length))
                .thenCompose(
                        _ -> fill(errand, open, offset, buffers.apply(length).slice(0, length)))
                .whenComplete((data, _) -> limits.refund(data == null ? length : length - data.remaining()));
    }

    private CompletableFuture<ByteBuffer> fill(Errand errand, Open open, long offset, ByteBuffer into) {
        ByteBuffer piece = into.slice(into.position(), Math.min(into.remaining(), Volume.MAX_TRANSFER_BYTES));
        return errand.ask(() -> volume.read(open.caller(), open.data(), offset + into.position(), piece))
                .thenCompose(result -> {
                    into.position(into.position() + result.count());
                    return result.count() == piece.capacity() && into.hasRemaining()
                            ? fill(errand, open, offset, into)
                            : completedFuture(into.flip());
                });
    }

    public CompletableFuture<Reply> write(Request request, Errand errand) {
        ByteBuffer message = request.message();
        ByteBuffer data = In.part(message, In.uint16(message, 66), message.getInt(68));
        Open open = opens.named(request, 80);
        long offset = message.getLong(72);
        int length = data.remaining();
        check(open, ShareMode.WRITES, offset, length);
        boolean stable = (message.getInt(108) & WRITE_THROUGH) != 0 || open.writesThrough();
        return write(errand, open, offset, data, stable).thenApply(_ -> {
            open.position(offset + length);
            return new Out().int16(17).int16(0).int32(length).int64(0).toReply();
        });
    }

    public CompletableFuture<Void> write(Errand errand, Open open, long offset, ByteBuffer data, boolean stable) {
        int length = data.remaining();
        if (length == 0) {
            return Futures.done();
        }
        locks.requireFree(open, offset, length, true);
        List<Mutation.Write> pieces = IntStream.iterate(
                        0, done -> done < length, done -> done + Volume.MAX_TRANSFER_BYTES)
                .mapToObj(done -> new Mutation.Write(
                        open.data(),
                        offset + done,
                        data.slice(data.position() + done, Math.min(length - done, Volume.MAX_TRANSFER_BYTES))))
                .toList();
        return requireMayWriteAt(errand, open, offset)
                .thenCompose(_ -> errand.once(() -> limits.transfer(open.caller(), length)))
                .thenCompose(_ -> Steps.each(
                        pieces,
                        piece -> errand.ask(() -> stable
                                        ? volume.mutate(open.caller(), piece)
                                        : volume.writeUnstable(open.caller(), piece))
                                .thenAccept(outcome -> changes.written(open, outcome))));
    }

    /** The right to append is not the right to change what is there. */
    private CompletableFuture<Void> requireMayWriteAt(Errand errand, Open open, long offset) {
        return open.mode().may(AccessMask.WRITE_DATA)
                ? Futures.done()
                : errand.ask(() -> volume.attributes(open.data()))
                        .thenAccept(file -> Status.ACCESS_DENIED.raiseIf(offset < file.size()));
    }

    public CompletableFuture<Reply> flush(Request request, Errand errand) {
        Status.ACCESS_DENIED.raiseIf(!opens.named(request, 72).mode().may(ShareMode.WRITES));
        return errand.ask(volume::commit).thenApply(_ -> Answers.empty());
    }

    private static void check(Open open, int rights, long offset, int length) {
        Status.INVALID_DEVICE_REQUEST.raiseIf(open.target().type() != FileType.FILE);
        open.require(rights);
        Status.INVALID_PARAMETER.raiseIf(length > MAX_BYTES || offset < 0 || offset + length < 0);
    }
}
