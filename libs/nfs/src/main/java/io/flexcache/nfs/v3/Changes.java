package io.flexcache.nfs.v3;

import io.flexcache.nfs.status.Status;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Mutation.IfExists;
import io.flexcache.volume.NewAttributes;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;

/** The version 3 procedures that change the volume. Each is one mutation. */
final class Changes {
    private static final int UNCHECKED = 0;
    private static final int EXCLUSIVE = 2;
    private static final int VERIFIER_BYTES = 8;

    private Changes() {}

    static CompletableFuture<?> setAttributes(Request request) {
        var set = new Mutation.SetAttributes(
                request.readHandle(), request.readNewAttributes(), request.in.optional(request::readTime));
        return change(request, set, set.inode());
    }

    static CompletableFuture<?> write(Request request) {
        InodeId file = request.readHandle();
        long offset = request.in.int64();
        int count = request.in.int32();
        int stability = request.in.choice(3);
        ByteBuffer data = request.in.data();
        Status.INVAL.raiseIf(count != data.remaining());
        return request.volume
                .write(request.caller, file, offset, data, stability)
                .thenAccept(written -> {
                    request.writeChange(written.outcome(), file);
                    written.encode(request.out);
                });
    }

    static CompletableFuture<?> commit(Request request) {
        request.readHandle();
        request.in.int64();
        request.in.int32();
        return request.volume
                .commit()
                .thenAccept(verifier -> request.out.bool(false).bool(false).int64(verifier));
    }

    static CompletableFuture<?> create(Request request) {
        InodeId directory = request.readHandle();
        Bytes name = request.in.bytes();
        int how = request.in.choice(3);
        Bytes verifier = how == EXCLUSIVE ? Bytes.of(request.in.fixed(VERIFIER_BYTES)) : Bytes.EMPTY;
        NewAttributes attributes = how == EXCLUSIVE ? NewAttributes.NONE : request.readNewAttributes();
        IfExists ifExists = how == UNCHECKED ? IfExists.USE : IfExists.FAIL;
        return make(
                request,
                new Mutation.Create(directory, name, FileType.FILE, attributes, ifExists, verifier, Bytes.EMPTY, 0));
    }

    static CompletableFuture<?> makeDirectory(Request request) {
        return make(
                request,
                new Mutation.Create(
                        request.readHandle(),
                        request.in.bytes(),
                        FileType.DIRECTORY,
                        request.readNewAttributes(),
                        IfExists.FAIL,
                        Bytes.EMPTY,
                        Bytes.EMPTY,
                        0));
    }

    static CompletableFuture<?> makeSymlink(Request request) {
        return make(
                request,
                new Mutation.Create(
                        request.readHandle(),
                        request.in.bytes(),
                        FileType.SYMLINK,
                        request.readNewAttributes(),
                        IfExists.FAIL,
                        Bytes.EMPTY,
                        request.in.bytes(),
                        0));
    }

    static CompletableFuture<?> makeNode(Request request) {
        InodeId directory = request.readHandle();
        Bytes name = request.in.bytes();
        int code = request.in.int32();
        boolean device = code == FileType.BLOCK_DEVICE.code() || code == FileType.CHARACTER_DEVICE.code();
        Status.BADTYPE.raiseIf(!device && code != FileType.SOCKET.code() && code != FileType.FIFO.code());
        return make(
                request,
                new Mutation.Create(
                        directory,
                        name,
                        FileType.of(code),
                        request.readNewAttributes(),
                        IfExists.FAIL,
                        Bytes.EMPTY,
                        Bytes.EMPTY,
                        device ? request.in.int64() : 0));
    }

    static CompletableFuture<?> remove(Request request, boolean isDirectory) {
        var remove = new Mutation.Remove(request.readHandle(), request.in.bytes(), isDirectory);
        return change(request, remove, remove.directory());
    }

    static CompletableFuture<?> rename(Request request) {
        var rename =
                new Mutation.Rename(request.readHandle(), request.in.bytes(), request.readHandle(), request.in.bytes());
        return request.volume.mutate(request.caller, rename).thenAccept(outcome -> {
            request.writeChange(outcome, rename.fromDirectory());
            request.writeChange(outcome, rename.toDirectory());
        });
    }

    static CompletableFuture<?> link(Request request) {
        var link = new Mutation.Link(request.readHandle(), request.readHandle(), request.in.bytes());
        return request.volume.mutate(request.caller, link).thenAccept(outcome -> {
            request.writePostOp(outcome.subject());
            request.writeChange(outcome, link.directory());
        });
    }

    private static CompletableFuture<?> change(Request request, Mutation mutation, InodeId reported) {
        return request.volume
                .mutate(request.caller, mutation)
                .thenAccept(outcome -> request.writeChange(outcome, reported));
    }

    private static CompletableFuture<?> make(Request request, Mutation.Create create) {
        return request.volume.mutate(request.caller, create).thenAccept(outcome -> {
            request.out.bool(true);
            request.writeHandle(outcome.subject().id());
            request.writePostOp(outcome.subject());
            request.writeChange(outcome, create.directory());
        });
    }
}
