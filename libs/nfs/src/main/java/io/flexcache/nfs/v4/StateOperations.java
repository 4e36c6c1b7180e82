package io.flexcache.nfs.v4;

import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.Delegation;
import io.flexcache.nfs.v4.state.LockState;
import io.flexcache.nfs.v4.state.OpenState;
import io.flexcache.nfs.v4.state.State;
import io.flexcache.nfs.v4.state.StateId;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** DELEGRETURN, TEST_STATEID and FREE_STATEID. */
final class StateOperations {
    private static final int MAX_TESTED = 1024;

    private StateOperations() {}

    static CompletableFuture<?> returnDelegation(Compound compound) {
        StateId id = compound.readStateId();
        Delegation delegation = compound.state(id, Delegation.class);
        delegation.requireCurrent(id);
        compound.state.delegations().end(delegation);
        return Futures.DONE;
    }

    static CompletableFuture<?> test(Compound compound) {
        List<StateId> ids = compound.in.list(MAX_TESTED, () -> StateId.decode(compound.in));
        compound.out.int32(ids.size());
        for (StateId id : ids) {
            try {
                boolean revoked = find(compound, id) instanceof Delegation delegation && delegation.isRevoked();
                compound.out.int32((revoked ? Status.DELEG_REVOKED : Status.OK).code());
            } catch (NfsException refusal) {
                compound.out.int32(refusal.status().code());
            }
        }
        return Futures.DONE;
    }

    static CompletableFuture<?> free(Compound compound) {
        State state = find(compound, compound.readStateId());
        return compound.state.holdings().inTurn(state.holder(), state.file(), () -> {
            switch (state) {
                case LockState locks -> compound.state.holdings().free(locks);
                case Delegation delegation
                when delegation.isRevoked() -> compound.state.delegations().end(delegation);
                case Delegation _, OpenState _ -> throw new NfsException(Status.LOCKS_HELD);
            }
            return Futures.DONE;
        });
    }

    private static State find(Compound compound, StateId id) {
        State state = compound.state.clients().state(id, compound.session().client());
        state.requireCurrent(id);
        return state;
    }
}
