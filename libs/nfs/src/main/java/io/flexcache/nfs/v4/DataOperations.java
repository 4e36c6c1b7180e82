package io.flexcache.nfs.v4;

import io.flexcache.nfs.export.ExportedVolume;
import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.Delegation;
import io.flexcache.nfs.v4.state.OpenState;
import io.flexcache.nfs.v4.state.State;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.Caller;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Permissions;
import io.flexcache.volume.Volume;
import io.flexcache.volume.sharing.Claim;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;

/** READ, WRITE and COMMIT, and version 4.2's SEEK, ALLOCATE and DEALLOCATE. */
final class DataOperations {
    private static final int READ_HEADER_BYTES = 8;

    private DataOperations() {}

    /** Fails unless the state id allows this access to the current file. Gives the caller, with what their open grants. */
    static Caller authorize(Compound compound, StateId id, int access) {
        return authorize(compound, compound.current(), id, access);
    }

    /** The same for any file. */
    static Caller authorize(Compound compound, InodeId file, StateId id, int access) {
        Status.ISDIR.raiseIf(Namespace.isPseudo(file));
        if (id.equals(StateId.ANONYMOUS) || id.equals(StateId.READ_BYPASS)) {
            boolean bypasses = id.equals(StateId.READ_BYPASS) && access == Claim.Open.READ;
            Status.LOCKED.raiseIf(!bypasses && compound.state.denies(file, access));
            return compound.caller();
        }
        State state = file.equals(compound.current()) ? compound.state(id, State.class) : stateOf(compound, file, id);
        Status.BAD_STATEID.raiseIf(state instanceof OpenState open
                && !(open.owner().holds(open) && open.owner().isConfirmed()));
        state.requireCurrent(id);
        // A client may have to read a page in order to write part of it (RFC 8881 section 9.1.2).
        Status.OPENMODE.raiseIf(
                (state.access() & access) == 0 && (access != Claim.Open.READ || compound.state.denies(file, access)));
        Caller caller = compound.caller();
        return caller.withOpen(
                state instanceof Delegation && compound.decidesOnDelegatedOpens()
                        ? OpenState.rightsFor(state.access())
                        : compound.state.files().rights(state, caller.uid()));
    }

    private static State stateOf(Compound compound, InodeId saved, StateId id) {
        State found = compound.state.clients().state(id, compound.session().client());
        Status.BAD_STATEID.raiseIf(!found.file().equals(saved));
        Status.DELEG_REVOKED.raiseIf(found instanceof Delegation delegation && delegation.isRevoked());
        return found;
    }

    static CompletableFuture<?> read(Compound compound) {
        StateId stateId = compound.readStateId();
        long offset = compound.in.int64();
        long asked = Math.min(compound.in.uint32(), Volume.MAX_TRANSFER_BYTES);
        Caller caller = authorize(compound, stateId, Claim.Open.READ);
        return compound.volume
                .read(caller, compound.current(), offset, lendReply(compound, READ_HEADER_BYTES, asked))
                .thenAccept(read -> {
                    compound.learn(read.file());
                    compound.out
                            .bool(ExportedVolume.reachesEnd(offset, read))
                            .int32(read.count())
                            .keepData(read.count());
                });
    }

    /** The place in the reply, after a header, for as much of a read as fits. */
    static ByteBuffer lendReply(Compound compound, int headerBytes, long asked) {
        int count = Math.clamp((compound.room() - headerBytes) & ~3, 0, (int) asked);
        compound.overflow().raiseIf(count == 0 && asked > 0);
        return compound.call.lendReply(headerBytes, count);
    }

    static CompletableFuture<?> write(Compound compound) {
        StateId stateId = compound.readStateId();
        long offset = compound.in.int64();
        int stability = compound.in.choice(3);
        ByteBuffer data = compound.in.data();
        Caller caller = authorize(compound, stateId, Claim.Open.WRITE);
        InodeId file = compound.current();
        compound.mayAnswerRecallOf(file);
        return compound.changing(() -> compound.volume.write(caller, file, offset, data, stability))
                .thenAccept(written -> {
                    compound.learn(written.outcome().subject());
                    written.encode(compound.out);
                });
    }

    static CompletableFuture<?> commit(Compound compound) {
        long offset = compound.in.int64();
        Status.INVAL.raiseIf(Long.compareUnsigned(offset + compound.in.uint32(), offset) < 0);
        return requireFile(compound).thenCompose(_ -> compound.volume.commit()).thenAccept(compound.out::int64);
    }

    /** What is open is known to be a file, without asking the node. */
    static CompletableFuture<Void> requireFile(Compound compound) {
        return compound.state.files().isInUse(compound.current())
                ? Futures.DONE
                : compound.attributes().thenAccept(Permissions::requireFile);
    }

    static CompletableFuture<?> seek(Compound compound) {
        StateId stateId = compound.readStateId();
        long offset = compound.in.int64();
        long what = compound.in.uint32();
        Status.UNION_NOTSUPP.raiseIf(what > 1);
        Caller caller = authorize(compound, stateId, Claim.Open.READ);
        return compound.volume
                .seek(caller, compound.current(), offset, what == 1)
                .thenCompose(found -> compound.attributes()
                        .thenAccept(inode ->
                                compound.out.bool(found >= inode.size()).int64(found)));
    }

    static CompletableFuture<?> changeSpace(Compound compound, boolean allocate) {
        StateId stateId = compound.readStateId();
        long offset = compound.in.int64();
        long length = compound.in.int64();
        Caller caller = authorize(compound, stateId, Claim.Open.WRITE);
        InodeId file = compound.current();
        return compound.mutate(
                caller,
                allocate ? new Mutation.Allocate(file, offset, length) : new Mutation.Deallocate(file, offset, length));
    }
}
