package io.flexcache.nfs.nlm;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.nfs.export.ExportedVolume;
import io.flexcache.nfs.rpc.Call;
import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.rpc.Program;
import io.flexcache.nfs.rpc.ReplyCache;
import io.flexcache.nfs.rpc.XdrException;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.Status;
import java.util.concurrent.CompletableFuture;

/** NLM version 4 (X/Open's XNFS, and RFC 1813 appendix II). It routes each call, and words and delivers the result. */
public final class NlmProgram implements Program {
    public static final int NUMBER = 100_021;
    public static final int VERSION = 4;

    static final int MAX_COOKIE_BYTES = 128;

    private final ExportedVolume volume;
    private final ReplyCache replies;
    private final Hosts hosts;
    private final Locks locks;
    private final Shares shares;
    private final ClientLockManagers clients;

    NlmProgram(
            ExportedVolume volume,
            ReplyCache replies,
            Hosts hosts,
            Locks locks,
            Shares shares,
            ClientLockManagers clients) {
        this.volume = volume;
        this.replies = replies;
        this.hosts = hosts;
        this.locks = locks;
        this.shares = shares;
        this.clients = clients;
    }

    @Override
    public int number() {
        return NUMBER;
    }

    @Override
    public int version() {
        return VERSION;
    }

    @Override
    public int procedures() {
        return Procedure.FREE_ALL.number() + 1;
    }

    @Override
    public boolean has(int procedure) {
        return procedure == 0 || Procedure.of(procedure).isPresent();
    }

    @Override
    public CompletableFuture<?> serve(Call call) {
        Procedure procedure = Procedure.of(call.procedure()).orElseThrow();
        XdrReader in = call.arguments();
        if (procedure == Procedure.GRANTED_RES) {
            clients.answered(call.peer(), in.bytes(MAX_COOKIE_BYTES), in.int32());
            return Futures.DONE;
        }
        int start = call.reply().position();
        // A LOCK or UNLOCK that ran again late would undo what the client has done since.
        return replies.once(
                        call,
                        () -> hosts.loaded()
                                .thenCompose(
                                        _ -> procedure == Procedure.FREE_ALL ? freeAll(call) : answer(procedure, call))
                                .thenApply(_ -> procedure != Procedure.TEST && procedure != Procedure.TEST_MSG))
                .thenRun(() -> {
                    if (procedure.isMessage()) {
                        clients.sendResult(call.peer(), procedure, call.reply().copyFrom(start));
                        call.reply().rewind(start);
                    }
                });
    }

    private CompletableFuture<Void> freeAll(Call call) {
        long started = System.nanoTime();
        return hosts.free(Machine.decode(call.peer(), call.arguments()))
                .thenRun(() -> volume.observe(Procedure.FREE_ALL.operation(), started, Status.OK));
    }

    private CompletableFuture<Void> answer(Procedure procedure, Call call) {
        long started = System.nanoTime();
        XdrWriter out = call.reply().bytes(call.arguments().bytes(MAX_COOKIE_BYTES));
        int resultAt = out.position();
        out.int32(0);
        return Futures.DONE
                .thenCompose(_ -> run(procedure, call))
                .exceptionally(Status::of)
                .thenAccept(status -> {
                    volume.observe(procedure.operation(), started, status);
                    if (status == Status.BADXDR) {
                        throw new XdrException("The arguments of NLM's " + procedure + " are malformed");
                    }
                    out.setInt32(resultAt, LockResult.of(status).code());
                    if (procedure == Procedure.SHARE || procedure == Procedure.UNSHARE) {
                        out.int32(0); // a sequence number that no client reads
                    }
                });
    }

    private CompletableFuture<Status> run(Procedure procedure, Call call) {
        return switch (procedure) {
            case TEST, TEST_MSG -> locks.test(call);
            case LOCK, LOCK_MSG, NM_LOCK -> locks.lock(call, procedure);
            case CANCEL, CANCEL_MSG -> locks.cancel(call);
            case UNLOCK, UNLOCK_MSG -> locks.unlock(call);
            case SHARE -> shares.share(call);
            case UNSHARE -> shares.unshare(call);
            // This server waits for nobody's locks.
            case GRANTED, GRANTED_MSG -> completedFuture(Status.DENIED);
            case GRANTED_RES, FREE_ALL -> throw new IllegalArgumentException(procedure + " has no result");
        };
    }
}
