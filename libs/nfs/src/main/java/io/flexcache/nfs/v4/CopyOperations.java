package io.flexcache.nfs.v4;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.nfs.export.ExportedVolume;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.Ace;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Copy;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.sharing.Claim;
import java.util.concurrent.CompletableFuture;

/** COPY and CLONE, from the saved file to the current one (RFC 7862 sections 15.2 and 15.13). Both are whole when answered. */
final class CopyOperations {
    private record Request(StateId sourceState, StateId targetState, Copy copy) {
        static Request decode(Compound compound) {
            StateId sourceState = compound.readStateId();
            StateId targetState = compound.readStateId();
            long sourceOffset = compound.in.int64();
            long targetOffset = compound.in.int64();
            long length = compound.in.int64();
            return new Request(
                    sourceState,
                    targetState,
                    new Copy(compound.saved(), sourceOffset, compound.current(), targetOffset, length));
        }
    }

    private CopyOperations() {}

    static CompletableFuture<?> copy(Compound compound) {
        Request request = Request.decode(compound);
        // It is consecutive and synchronous, whether or not the client requires that.
        compound.in.bool();
        compound.in.bool();
        boolean fromAnotherServer = compound.in.uint32() > 0;
        Status.NOTSUPP.raiseIf(fromAnotherServer);
        Status.INVAL.raiseIf(compound.saved().equals(compound.current()));
        return run(compound, request)
                .thenAccept(done -> compound.out
                        .int32(0) // No callback follows.
                        .int64(done.count())
                        .int32(ExportedVolume.FILE_SYNC)
                        .int64(compound.volume.writeVerifier())
                        .bool(true)
                        .bool(true));
    }

    static CompletableFuture<?> cloneRange(Compound compound) {
        return run(compound, Request.decode(compound));
    }

    private static CompletableFuture<Copy.Done> run(Compound compound, Request request) {
        Copy copy = request.copy;
        Status.WRONG_TYPE.raiseIf(Namespace.isPseudo(copy.source()) || Namespace.isPseudo(copy.target()));
        Caller reader = DataOperations.authorize(compound, copy.source(), request.sourceState, Claim.Open.READ);
        Caller writer = DataOperations.authorize(compound, copy.target(), request.targetState, Claim.Open.WRITE);
        Caller caller = writer.withOpen((reader.opened() & Ace.READ_DATA) | (writer.opened() & Ace.WRITE_DATA));
        return compound.changing(() -> compound.volume.copy(caller, copy))
                .exceptionallyCompose(thrown -> refine(compound, copy, thrown))
                .thenApply(result -> switch (result) {
                    case Copy.Done done -> {
                        compound.learn(done.target());
                        yield done;
                    }
                    case Copy.Declined.ALWAYS -> throw new NfsException(Status.NOTSUPP);
                    // After NOTSUPP, Linux would not ask again until the next mount.
                    case Copy.Declined.THIS_TIME -> throw new NfsException(Status.XDEV);
                });
    }

    /** To the volume, a wrong range and most wrong types are the same refusal. */
    private static CompletableFuture<Copy.Result> refine(Compound compound, Copy copy, Throwable thrown) {
        Failure failure = VolumeException.failureOf(thrown);
        if (failure != Failure.INVALID && failure != Failure.IS_A_DIRECTORY) {
            return failedFuture(thrown);
        }
        return compound.volume.attributes(copy.source()).thenCombine(compound.attributes(), (source, target) -> {
            boolean areFiles = source.type() == FileType.FILE && target.type() == FileType.FILE;
            throw new NfsException(areFiles ? Status.INVAL : Status.WRONG_TYPE);
        });
    }
}
