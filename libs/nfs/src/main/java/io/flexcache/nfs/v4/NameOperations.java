package io.flexcache.nfs.v4;

import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import java.util.concurrent.CompletableFuture;

/** CREATE, LINK, REMOVE, RENAME and READLINK. */
final class NameOperations {
    private NameOperations() {}

    static CompletableFuture<?> create(Compound compound) {
        XdrReader in = compound.in;
        int code = in.int32();
        Status.BADTYPE.raiseIf(code <= FileType.FILE.code() || code > FileType.FIFO.code());
        FileType type = FileType.of(code);
        Bytes target = type == FileType.SYMLINK ? in.bytes() : Bytes.EMPTY;
        long device = type == FileType.BLOCK_DEVICE || type == FileType.CHARACTER_DEVICE ? in.int64() : 0;
        Bytes name = in.bytes();
        GivenAttributes given = GivenAttributes.decode(compound);
        InodeId directory = compound.current();
        var create = new Mutation.Create(
                directory,
                Namespace.checked(name),
                type,
                given.toSet(compound.owners()),
                Mutation.IfExists.FAIL,
                Bytes.EMPTY,
                target,
                device);
        return compound.mutate(create).thenAccept(outcome -> {
            compound.writeChange(outcome, directory);
            Attribute.encode(compound.out, given.mask().known());
            compound.moveTo(outcome.subject());
        });
    }

    static CompletableFuture<?> link(Compound compound) {
        var link = new Mutation.Link(source(compound), compound.current(), Namespace.checked(compound.in.bytes()));
        return compound.mutate(link).thenAccept(outcome -> compound.writeChange(outcome, link.directory()));
    }

    static CompletableFuture<?> remove(Compound compound) {
        var remove = new Mutation.Remove(compound.current(), Namespace.checked(compound.in.bytes()), null);
        return compound.mutate(remove).thenAccept(outcome -> compound.writeChange(outcome, remove.directory()));
    }

    static CompletableFuture<?> rename(Compound compound) {
        var rename = new Mutation.Rename(
                source(compound),
                Namespace.checked(compound.in.bytes()),
                compound.current(),
                Namespace.checked(compound.in.bytes()));
        return compound.mutate(rename).thenAccept(outcome -> {
            compound.writeChange(outcome, rename.fromDirectory());
            compound.writeChange(outcome, rename.toDirectory());
        });
    }

    static CompletableFuture<?> readLink(Compound compound) {
        return compound.attributes().thenAccept(link -> {
            (compound.minorVersion == 0 ? Status.INVAL : Status.WRONG_TYPE).raiseIf(link.type() != FileType.SYMLINK);
            compound.out.bytes(link.target());
        });
    }

    private static InodeId source(Compound compound) {
        Status.XDEV.raiseIf(Namespace.isPseudo(compound.saved()) != Namespace.isPseudo(compound.current()));
        return compound.saved();
    }
}
