package io.flexcache.nfs.v4;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.Client;
import io.flexcache.nfs.v4.state.Limits;
import io.flexcache.volume.FileType;
import java.util.concurrent.CompletableFuture;

/** Runs a compound's operations in order until one fails, and frames their results. */
final class CompoundRun {
    /** An operation that changes something starts only if there is this much room to say what it did. */
    private static final int RESULT_ROOM_BYTES = 160;

    private final Compound compound;
    private final XdrWriter out;
    private final byte[] tag;
    private int start;
    private int countAt;
    private boolean changed;
    private boolean counted;

    CompoundRun(Compound compound, byte[] tag) {
        this.compound = compound;
        this.out = compound.out;
        this.tag = tag;
    }

    /** Says whether the reply must be kept for a retransmission. */
    CompletableFuture<Boolean> start() {
        start = out.position();
        countAt = out.int32(0).opaque(tag).position();
        out.int32(0);
        // With a session, SEQUENCE refuses a compound that is too long.
        boolean tooLong = compound.minorVersion == 0 && compound.length > Limits.OPERATIONS;
        CompletableFuture<Status> ran = tooLong ? completedFuture(Status.RESOURCE) : next();
        compound.volume.limits().watch(compound.call, ran);
        noteConnection();
        return ran.thenApply(status -> {
            noteConnection();
            compound.finish(status);
            out.setInt32(start, status.code());
            compound.sequencing.finish(out, start);
            return changed && status != Status.DELAY;
        });
    }

    private void noteConnection() {
        Client client = compound.client();
        if (client != null) {
            client.heardOn(compound.call.connection(), compound.volume.limits());
        }
    }

    private CompletableFuture<Status> next() {
        if (compound.index == compound.length || compound.sequencing.isReplay()) {
            return completedFuture(Status.OK);
        }
        if (compound.in.remaining() < Integer.BYTES) {
            return completedFuture(Status.BADXDR);
        }
        long started = System.nanoTime();
        int number = compound.in.int32();
        Operation operation = Operation.of(number, compound.minorVersion);
        out.setInt32(countAt, compound.index + 1);
        int bodyAt = out.int32(operation == Operation.ILLEGAL ? operation.number() : number)
                .int32(0)
                .position();
        return Futures.attempt(() -> run(operation))
                .handle((_, thrown) -> thrown == null ? roomFor(0) : Status.of(thrown))
                .thenCompose(status -> refine(operation, status))
                .thenCompose(status -> {
                    compound.volume.observe(operation.name(), started, status);
                    if (status == Status.OK) {
                        compound.index++;
                        return next();
                    }
                    fail(operation, status, bodyAt);
                    return completedFuture(status);
                });
    }

    private CompletableFuture<?> run(Operation operation) {
        if (compound.minorVersion > 0 && operation != Operation.ILLEGAL) {
            Status.RETRY_UNCACHED_REP.raiseIf(compound.sequencing.isUncachedRetry());
            Status.SEQUENCE_POS.raiseIf(operation == Operation.SEQUENCE && compound.index > 0);
            if (compound.index == 0 && operation != Operation.SEQUENCE) {
                Status.OP_NOT_IN_SESSION.raiseIf(!operation.mayComeAlone());
                Status.NOT_ONLY_OP.raiseIf(compound.length > 1);
            }
        }
        if (compound.isTooWeak()) {
            return runTooWeak(operation);
        }
        return runAllowed(operation);
    }

    /**
     * The operation that enters the volume fails, unless the next only asks which flavours it takes (RFC 8881 section
     * 2.6.3.1.1).
     */
    private CompletableFuture<?> runTooWeak(Operation operation) {
        if (!asksForFlavors(operation.number())) {
            compound.requireStrength();
        }
        return runAllowed(operation).thenRun(() -> {
            boolean asksNext = operation.choosesFile()
                    && compound.index + 1 < compound.length
                    && asksForFlavors(compound.in.peekInt32());
            if (!asksNext && !asksForFlavors(operation.number())) {
                compound.requireStrength();
            }
        });
    }

    private static boolean asksForFlavors(int number) {
        return number == Operation.SECINFO.number() || number == Operation.SECINFO_NO_NAME.number();
    }

    private CompletableFuture<?> runAllowed(Operation operation) {
        if (operation.isUnsafeToRepeat()) {
            Status room = roomFor(RESULT_ROOM_BYTES);
            room.raiseIf(room != Status.OK);
            changed = true;
        }
        // A compound counts once, and only if it is about a file: those that keep a session or a lease never wait.
        if (!counted && operation.choosesFile()) {
            counted = true;
            return compound.volume.limits().operation(compound.call, () -> operation.run(compound));
        }
        return operation.run(compound);
    }

    private Status roomFor(int bytes) {
        return compound.room() >= bytes ? Status.OK : compound.overflow();
    }

    /** Version 4 tells apart some refusals that are one to the volume, and 4.1 has no RESOURCE. */
    private CompletableFuture<Status> refine(Operation operation, Status status) {
        if (status == Status.RESOURCE && compound.minorVersion > 0) {
            return completedFuture(
                    operation == Operation.OPEN || operation == Operation.CREATE_SESSION ? Status.NOSPC : Status.DELAY);
        }
        boolean followsPath =
                operation == Operation.LOOKUP || operation == Operation.LOOKUPP || operation == Operation.OPEN;
        boolean movesData = operation == Operation.READ || operation == Operation.WRITE;
        if (status == Status.NOTDIR ? followsPath : status == Status.INVAL && movesData && compound.minorVersion > 0) {
            return compound.attributes()
                    .handle((inode, thrown) -> thrown != null || inode.type() == FileType.FILE
                            ? status
                            : inode.type() == FileType.SYMLINK
                                    ? Status.SYMLINK
                                    : movesData ? Status.WRONG_TYPE : status);
        }
        return completedFuture(status);
    }

    private void fail(Operation operation, Status status, int bodyAt) {
        out.setInt32(bodyAt - Integer.BYTES, status.code());
        if (status == Status.DENIED) {
            return; // The lock that is in the way has been written.
        }
        out.rewind(bodyAt);
        if (operation == Operation.SETATTR) {
            out.int32(0); // No attribute was set.
        } else if (operation == Operation.SETCLIENTID && status == Status.CLID_INUSE) {
            out.string("").string(""); // The other client's address is not told.
        }
    }
}
