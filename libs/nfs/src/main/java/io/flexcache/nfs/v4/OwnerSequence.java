package io.flexcache.nfs.v4;

import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.State;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.nfs.v4.state.StateOwner;
import io.flexcache.volume.Bytes;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * Version 4.0 runs each owner's requests once and in order, by their numbers (RFC 7530 section 9.1.7). Sessions do that
 * for later versions, which ignore the numbers.
 */
final class OwnerSequence {
    private static final Set<Status> NOT_COUNTED = EnumSet.of(
            Status.STALE_CLIENTID,
            Status.STALE_STATEID,
            Status.BAD_STATEID,
            Status.BAD_SEQID,
            Status.BADXDR,
            Status.RESOURCE,
            Status.NOFILEHANDLE);

    private OwnerSequence() {}

    static CompletableFuture<?> run(
            Compound compound,
            Operation operation,
            StateOwner owner,
            int sequence,
            Supplier<CompletableFuture<?>> action) {
        if (compound.minorVersion > 0) {
            return owner.use(action);
        }
        return owner.use(() -> compound.state
                .owners()
                .take(
                        owner,
                        () -> inOrder(compound, operation, owner, sequence, action)
                                .thenRun(() -> {})));
    }

    private static CompletableFuture<?> inOrder(
            Compound compound,
            Operation operation,
            StateOwner owner,
            int sequence,
            Supplier<CompletableFuture<?>> action) {
        StateOwner.Answer last = owner.last();
        // An owner that was never confirmed may start again from any number.
        if (last != null && (owner.isConfirmed() || operation != Operation.OPEN)) {
            if (sequence == last.sequence() && operation.number() == last.operation()) {
                compound.out.fixed(last.body().toArray());
                compound.moveTo(last.current());
                last.status().raiseIf(last.status() != Status.OK);
                return Futures.DONE;
            }
            Status.BAD_SEQID.raiseIf(sequence != last.sequence() + 1);
        }
        int start = compound.out.position();
        return Futures.attempt(action).whenComplete((_, thrown) -> {
            Status status = Status.of(thrown);
            if (!NOT_COUNTED.contains(status)) {
                owner.answered(new StateOwner.Answer(
                        sequence,
                        operation.number(),
                        status,
                        Bytes.of(compound.out.copyFrom(start)),
                        compound.currentIfAny()));
            }
        });
    }

    /** Runs a change to an open or to locks, if the id still names that state when its turn comes. */
    static CompletableFuture<?> change(
            Compound compound, StateOwner owner, State state, StateId given, Supplier<CompletableFuture<Void>> change) {
        return compound.state.holdings().inTurn(owner.client(), state.file(), () -> {
            Status.BAD_STATEID.raiseIf(!owner.holds(state));
            state.requireCurrent(given);
            return change.get();
        });
    }
}
