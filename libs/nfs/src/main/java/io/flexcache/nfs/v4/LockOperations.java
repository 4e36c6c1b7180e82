package io.flexcache.nfs.v4;

import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.Client;
import io.flexcache.nfs.v4.state.Limits;
import io.flexcache.nfs.v4.state.LockState;
import io.flexcache.nfs.v4.state.OpenState;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.nfs.v4.state.StateOwner;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Owner;
import java.util.concurrent.CompletableFuture;

/** LOCK, LOCKT, LOCKU and RELEASE_LOCKOWNER. */
final class LockOperations {
    private static final int READ_LOCK = 1;
    private static final int WRITE_LOCK = 2;
    private static final int BLOCKING_WRITE_LOCK = 4;
    private static final long TO_THE_END = -1;

    private LockOperations() {}

    private record Range(int type, long offset, long length) {
        long last() {
            Status.INVAL.raiseIf(
                    length == 0 || (length != TO_THE_END && Long.compareUnsigned(offset + length, offset) < 0));
            return length == TO_THE_END ? TO_THE_END : offset + length - 1;
        }

        Claim.Lock lockFor(Owner owner) {
            Status.INVAL.raiseIf(type < READ_LOCK || type > BLOCKING_WRITE_LOCK);
            return new Claim.Lock(owner, offset, last(), type == WRITE_LOCK || type == BLOCKING_WRITE_LOCK);
        }
    }

    static CompletableFuture<?> lock(Compound compound) {
        XdrReader in = compound.in;
        int type = in.int32();
        boolean reclaim = in.bool();
        var range = new Range(type, in.int64(), in.int64());
        if (in.bool()) {
            return lockAsNewOwner(compound, range, reclaim);
        }
        StateId id = compound.readStateId();
        int sequence = in.int32();
        LockState state = compound.state(id, LockState.class);
        return OwnerSequence.run(
                compound,
                Operation.LOCK,
                state.owner(),
                sequence,
                () -> OwnerSequence.change(
                        compound, state.owner(), state, id, () -> take(compound, state, range, reclaim)));
    }

    private static CompletableFuture<?> lockAsNewOwner(Compound compound, Range range, boolean reclaim) {
        int openSequence = compound.in.int32();
        StateId id = compound.readStateId();
        int lockSequence = compound.in.int32();
        long clientId = compound.in.int64();
        Bytes name = compound.in.bytes(Limits.OPAQUE_BYTES);
        OpenState open = compound.state(id, OpenState.class);
        return OwnerSequence.run(compound, Operation.LOCK, open.owner(), openSequence, () -> {
            Status.BAD_STATEID.raiseIf(!compound.client(clientId).equals(open.holder())
                    || !open.owner().isConfirmed());
            StateOwner owner = open.holder().owner(name, true);
            return owner.use(() -> OwnerSequence.change(compound, open.owner(), open, id, () -> {
                StateOwner.Answer last = owner.last();
                Status.BAD_SEQID.raiseIf(compound.minorVersion == 0
                        && owner.hasStateOn(open.file())
                        && last != null
                        && lockSequence != last.sequence() + 1);
                // A retransmission is answered by the open's owner, so only the number matters here.
                owner.answered(
                        new StateOwner.Answer(lockSequence, Operation.ILLEGAL.number(), Status.OK, Bytes.EMPTY, null));
                return take(compound, compound.state.holdings().lockState(owner, open), range, reclaim);
            }));
        });
    }

    private static CompletableFuture<Void> take(Compound compound, LockState state, Range range, boolean reclaim) {
        Claim.Lock lock = range.lockFor(state.owner().name());
        // A client that is returning a delegation brings the locks that it granted itself, even in grace.
        if (reclaim
                || compound.state
                        .files()
                        .delegation(state.file(), state.holder())
                        .isEmpty()) {
            compound.admit(state.holder(), reclaim);
        }
        Status.OPENMODE.raiseIf((state.access() & (lock.exclusive() ? Claim.Open.WRITE : Claim.Open.READ)) == 0);
        compound.mayAnswerRecallOf(state.file());
        compound.learn(null);
        return compound.state.holdings().lock(state, lock).thenAccept(conflict -> {
            if (conflict.isPresent()) {
                Status.RECLAIM_CONFLICT.raiseIf(reclaim);
                if (range.type() > WRITE_LOCK) {
                    compound.state.lockWaiters().add(state.holder(), state.file(), lock);
                }
                deny(compound, conflict.get());
            }
            compound.writeStateId(state.advance());
        });
    }

    static CompletableFuture<?> test(Compound compound) {
        var range = new Range(compound.in.int32(), compound.in.int64(), compound.in.int64());
        long clientId = compound.in.int64();
        Bytes name = compound.in.bytes(Limits.OPAQUE_BYTES);
        return DataOperations.requireFile(compound)
                .thenCompose(_ -> {
                    compound.state.grace().requireOver();
                    return compound.state
                            .holdings()
                            .test(
                                    compound.current(),
                                    range.lockFor(
                                            new Owner(compound.client(clientId).name(), name)));
                })
                .thenAccept(conflict -> conflict.ifPresent(held -> deny(compound, held)));
    }

    static CompletableFuture<?> unlock(Compound compound) {
        int type = compound.in.int32();
        int sequence = compound.in.int32();
        StateId id = compound.readStateId();
        var range = new Range(type, compound.in.int64(), compound.in.int64());
        LockState state = compound.state(id, LockState.class);
        return OwnerSequence.run(
                compound,
                Operation.LOCKU,
                state.owner(),
                sequence,
                () -> OwnerSequence.change(
                        compound,
                        state.owner(),
                        state,
                        id,
                        () -> compound.state
                                .holdings()
                                .unlock(state, range.offset(), range.last())
                                .thenRun(() -> compound.writeStateId(state.advance()))));
    }

    static CompletableFuture<?> releaseOwner(Compound compound) {
        compound.client(compound.in.int64())
                .knownLockOwner(compound.in.bytes(Limits.OPAQUE_BYTES))
                .ifPresent(compound.state.holdings()::releaseLockOwner);
        return Futures.DONE;
    }

    /** Describes the lock that is in the way. A client of another site has no id here. */
    private static void deny(Compound compound, Claim.Lock held) {
        Client holder = compound.state.clients().confirmed(held.owner().client());
        compound.out.int64(held.first()).int64(held.last() == TO_THE_END ? TO_THE_END : held.last() - held.first() + 1);
        compound.out
                .int32(held.exclusive() ? WRITE_LOCK : READ_LOCK)
                .int64(holder == null ? 0 : holder.id())
                .bytes(held.owner().name());
        throw new NfsException(Status.DENIED);
    }
}
