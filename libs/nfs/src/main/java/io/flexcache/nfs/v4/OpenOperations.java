package io.flexcache.nfs.v4;

import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.OpenState;
import io.flexcache.nfs.v4.state.StateId;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** OPEN_CONFIRM, OPEN_DOWNGRADE and CLOSE. */
final class OpenOperations {
    private OpenOperations() {}

    static CompletableFuture<?> confirm(Compound compound) {
        StateId id = compound.readStateId();
        return change(compound, Operation.OPEN_CONFIRM, id, compound.in.int32(), open -> {
            open.owner().confirm();
            compound.writeStateId(open.advance());
            return Futures.DONE;
        });
    }

    static CompletableFuture<?> downgrade(Compound compound) {
        StateId id = compound.readStateId();
        int sequence = compound.in.int32();
        int access = compound.in.int32() & OpenRequest.BOTH;
        int deny = compound.in.atMost(OpenRequest.BOTH);
        return change(
                compound,
                Operation.OPEN_DOWNGRADE,
                id,
                sequence,
                open -> compound.state
                        .holdings()
                        .downgrade(open, access, deny)
                        .thenRun(() -> compound.writeStateId(open.advance())));
    }

    static CompletableFuture<?> close(Compound compound) {
        int sequence = compound.in.int32();
        return change(
                compound,
                Operation.CLOSE,
                compound.readStateId(),
                sequence,
                open -> compound.state
                        .holdings()
                        .close(open)
                        .thenRun(() ->
                                compound.writeStateId(compound.minorVersion == 0 ? open.advance() : StateId.INVALID)));
    }

    private static CompletableFuture<?> change(
            Compound compound,
            Operation operation,
            StateId id,
            int sequence,
            Function<OpenState, CompletableFuture<Void>> change) {
        OpenState open = compound.state(id, OpenState.class);
        return OwnerSequence.run(compound, operation, open.owner(), sequence, () -> {
            Status.BAD_STATEID.raiseIf(open.owner().isConfirmed() == (operation == Operation.OPEN_CONFIRM));
            return OwnerSequence.change(compound, open.owner(), open, id, () -> change.apply(open));
        });
    }
}
