package io.flexcache.e2e.nfs;

import static io.flexcache.nfs.v4.Operation.CLOSE;
import static io.flexcache.nfs.v4.Operation.LOCK;
import static io.flexcache.nfs.v4.Operation.LOCKU;
import static io.flexcache.nfs.v4.Operation.OPEN;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.e2e.node.Waiting;
import io.flexcache.nfs.export.ExportedVolume;
import io.flexcache.nfs.rpc.Call;
import io.flexcache.nfs.rpc.Connection;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.Program;
import io.flexcache.nfs.rpc.Transport;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v3.Nfs3Program;
import io.flexcache.nfs.v4.Operation;
import io.flexcache.nfs.v4.state.ChannelLimits;
import io.flexcache.nfs.v4.state.Session;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.sharing.Claim;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** As much of an NFSv4.1 client as it takes to open, lock, read and write one file at a time, from one thread. */
final class LockingClient implements Program, AutoCloseable {
    private static final int NO_DELEGATION = 0x400;
    private static final int WITH_BACKCHANNEL = 2;
    private static final int CB_SEQUENCE = 11;
    private static final int CB_RECALL = 4;
    private static final int READ_AND_WRITE = 3;
    private static final int EXCLUSIVE = 2;
    private static final int SEQUENCE_RESULT_BYTES = 44;

    private final Transport transport = new Transport("locking-client");
    private final String name = UUID.randomUUID().toString();
    private final InetSocketAddress server;
    private final CompletableFuture<Void> recalled = new CompletableFuture<>();
    private StateId delegation;
    private Connection connection;
    private UUID session;
    private int sequence;
    private int xid;
    private int delays;
    private FileHandle file;
    private StateId open;
    private StateId locks;

    LockingClient(InetSocketAddress server) {
        this.server = server;
        establish();
        finishReclaim();
    }

    /** Makes a session, as at a mount or after the server's restart. */
    void establish() {
        connection = transport.dial(server, List.of(this)).join();
        session = null;
        sequence = 0;
        XdrReader exchanged = run(
                Operation.EXCHANGE_ID, false, out -> out.int64(1).string(name).zeros(12));
        var most = new ChannelLimits(-1, -1, -1, -1, -1);
        session = Session.decodeId(run(Operation.CREATE_SESSION, false, out -> {
            most.encode(out.int64(exchanged.int64()).int32(exchanged.int32()).int32(WITH_BACKCHANNEL));
            most.encode(out);
            out.int32(number()).int32(1).int32(Credential.AUTH_NONE);
        }));
    }

    void finishReclaim() {
        run(Operation.RECLAIM_COMPLETE, false, out -> out.bool(false));
    }

    LockingClient open(FileHandle handle) {
        file = handle;
        open = StateId.decode(run(OPEN, true, out -> openArguments(out).int32(4)));
        return this;
    }

    LockingClient openToRead(FileHandle handle) {
        file = handle;
        open = StateId.decode(run(
                OPEN,
                true,
                out -> out.int32(0)
                        .int32(Claim.Open.READ)
                        .zeros(12)
                        .string("opener")
                        .bool(false)
                        .int32(4)));
        return this;
    }

    /** Opens for reading and writing, and keeps only the write delegation, if there is one. */
    boolean takeDelegation(FileHandle handle) {
        file = handle;
        XdrReader in = run(
                OPEN,
                true,
                out -> out.int32(0)
                        .int32(READ_AND_WRITE)
                        .zeros(12)
                        .string("opener")
                        .bool(false)
                        .int32(4));
        open = StateId.decode(in);
        in.fixed(28); // the directory's change, the flags and an empty bitmap
        delegation = in.int32() == 0 ? null : StateId.decode(in);
        closeFile();
        return delegation != null;
    }

    /** Answers a recall as Linux does: names the open and the lock that it granted itself, writes, and only then returns it. */
    void giveBackOnRecall(String unsent) {
        recalled.orTimeout(1, TimeUnit.MINUTES).join();
        open = StateId.decode(
                run(OPEN, true, out -> delegation.encode(openArguments(out).int32(5))));
        lock(false, 0, -1);
        write(unsent);
        run(Operation.DELEGRETURN, true, delegation::encode);
    }

    /** How often the server has said DELAY. */
    int delays() {
        return delays;
    }

    @Override
    public int number() {
        return 0x4000_0000;
    }

    @Override
    public int version() {
        return 1;
    }

    @Override
    public int procedures() {
        return 2;
    }

    @Override
    public CompletableFuture<?> serve(Call recall) {
        recalled.complete(null);
        return completedFuture(recall.reply()
                .int32(0)
                .string("")
                .int32(2)
                .int32(CB_SEQUENCE)
                .zeros(36)
                .int32(CB_RECALL)
                .int32(0));
    }

    /** Takes back the open, and a lock on the range. */
    void reclaim(long offset, long length) {
        open = StateId.decode(run(OPEN, true, out -> openArguments(out).int32(1).int32(0)));
        lock(true, offset, length);
    }

    private static XdrWriter openArguments(XdrWriter out) {
        return out.int32(0)
                .int32(READ_AND_WRITE | NO_DELEGATION)
                .zeros(12)
                .string("opener")
                .bool(false);
    }

    boolean tryLock(long offset, long length) {
        try {
            lock(false, offset, length);
            return true;
        } catch (NfsException refusal) {
            refusal.status().raiseIf(refusal.status() != Status.DENIED);
            return false;
        }
    }

    private void lock(boolean reclaim, long offset, long length) {
        locks = StateId.decode(run(
                LOCK,
                true,
                out -> open.encode(out.int32(EXCLUSIVE)
                                .bool(reclaim)
                                .int64(offset)
                                .int64(length)
                                .bool(true)
                                .int32(0))
                        .zeros(12)
                        .string("locker")));
    }

    void unlock() {
        run(
                LOCKU,
                true,
                out -> locks.encode(out.int32(EXCLUSIVE).int32(0)).int64(0).int64(-1));
    }

    String read() {
        XdrReader in =
                run(Operation.READ, true, out -> open.encode(out).int64(0).int32(4096));
        in.bool();
        return in.bytes().toString();
    }

    void write(String text) {
        run(
                Operation.WRITE,
                true,
                out -> open.encode(out).int64(0).int32(ExportedVolume.FILE_SYNC).string(text));
    }

    void closeFile() {
        run(CLOSE, true, out -> open.encode(out.int32(0)));
        open = null;
    }

    /** Runs one operation, again after DELAY or GRACE, and gives its result. */
    private XdrReader run(Operation operation, boolean onFile, Consumer<XdrWriter> arguments) {
        long start = System.nanoTime();
        while (true) {
            XdrReader in = connection
                    .call(new Connection.Header(++xid, Nfs3Program.NUMBER, 4, 1, Credential.of(0, 0)), out -> {
                        out.string("").int32(1).int32(1 + (session == null ? 0 : 1) + (onFile ? 1 : 0));
                        if (session != null) {
                            Session.encodeId(out.int32(Operation.SEQUENCE.number()), session)
                                    .int32(++sequence)
                                    .zeros(12);
                        }
                        if (onFile) {
                            out.int32(Operation.PUTFH.number()).bytes(file.value());
                        }
                        arguments.accept(out.int32(operation.number()));
                    })
                    .join();
            Status status = Status.ofCode(in.int32());
            if (status == Status.OK) {
                in.fixed(16 + (session == null ? 0 : SEQUENCE_RESULT_BYTES) + (onFile ? 8 : 0));
                return in;
            }
            status.raiseIf((status != Status.DELAY && status != Status.GRACE)
                    || System.nanoTime() - start > TimeUnit.MINUTES.toNanos(1));
            delays += status == Status.DELAY ? 1 : 0;
            Waiting.pause();
        }
    }

    /** Leaves as an unmount does, so that no later restart waits for this client. */
    @Override
    public void close() {
        try (transport) {
            if (open != null) {
                closeFile();
            }
            UUID ended = session;
            session = null;
            run(Operation.DESTROY_SESSION, false, out -> Session.encodeId(out, ended));
            run(Operation.DESTROY_CLIENTID, false, out -> out.int64(ended.getMostSignificantBits()));
        }
    }
}
