package io.flexcache.nfs.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.nfs.export.Handles;
import io.flexcache.nfs.nlm.LockResult;
import io.flexcache.nfs.nlm.NlmProgram;
import io.flexcache.nfs.nlm.Procedure;
import io.flexcache.nfs.nlm.StatusProgram;
import io.flexcache.nfs.rpc.Connection;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** One process of a client machine, which locks one file over NLM. */
public final class NlmClient {
    public static final Bytes COOKIE = Bytes.of("crumb");

    private static final AtomicInteger XIDS = new AtomicInteger();

    private final Connection connection;
    private final Handles handles;
    private final String name;

    public InodeId file;
    public int process = 7;
    public int state = 3;
    public boolean exclusive = true;
    public Credential credential = Credential.of(0, 0);

    public NlmClient(Connection connection, Handles handles, String name, InodeId file) {
        this.connection = connection;
        this.handles = handles;
        this.name = name;
        this.file = file;
    }

    public LockResult lock(long offset, long length) {
        return result(send(Procedure.LOCK, lockArguments(offset, length, false, false)));
    }

    public CompletableFuture<LockResult> lockOrWait(long offset, long length) {
        return send(Procedure.LOCK, lockArguments(offset, length, true, false)).thenApply(NlmClient::result);
    }

    public CompletableFuture<LockResult> reclaim(long offset, long length) {
        return send(Procedure.LOCK, lockArguments(offset, length, false, true)).thenApply(NlmClient::result);
    }

    /** Like Linux, it gives no state in a reclaim. */
    public Consumer<XdrWriter> lockArguments(long offset, long length, boolean block, boolean reclaim) {
        return out -> range(out.bytes(COOKIE).bool(block).bool(exclusive), offset, length)
                .bool(reclaim)
                .int32(reclaim ? 0 : state);
    }

    public LockResult unlock(long offset, long length) {
        return result(send(Procedure.UNLOCK, unlockArguments(offset, length)));
    }

    public Consumer<XdrWriter> unlockArguments(long offset, long length) {
        return out -> range(out.bytes(COOKIE), offset, length);
    }

    public CompletableFuture<LockResult> cancel(long offset, long length) {
        return send(Procedure.CANCEL, cancelArguments(offset, length)).thenApply(NlmClient::result);
    }

    public Consumer<XdrWriter> cancelArguments(long offset, long length) {
        return out -> range(out.bytes(COOKIE).bool(true).bool(exclusive), offset, length);
    }

    public XdrReader test(long offset, long length) {
        return send(Procedure.TEST, testArguments(offset, length)).join();
    }

    /** GRANTED has the same, but for the cookie. */
    public Consumer<XdrWriter> testArguments(long offset, long length) {
        return out -> range(out.bytes(COOKIE).bool(exclusive), offset, length);
    }

    public LockResult share(Procedure procedure, int access, int deny, boolean reclaim) {
        XdrReader reply = send(procedure, out -> {
                    handles.encode(out.bytes(COOKIE).string(name), file);
                    out.string("owner" + process).int32(deny).int32(access).bool(reclaim);
                })
                .join();
        LockResult result = result(reply);
        assertThat(reply.remaining()).isEqualTo(Integer.BYTES);
        return result;
    }

    public void freeAll() {
        send(Procedure.FREE_ALL, out -> out.string(name).int32(0)).join();
    }

    public void announce(int newState) {
        var header = new Connection.Header(
                XIDS.incrementAndGet(), StatusProgram.NUMBER, 1, StatusProgram.NOTIFY, new Credential.None());
        connection.call(header, out -> out.string(name).int32(newState)).join();
    }

    private XdrWriter range(XdrWriter out, long offset, long length) {
        handles.encode(out.string(name), file);
        return out.string(process + "@" + name).int32(process).int64(offset).int64(length);
    }

    public CompletableFuture<XdrReader> send(Procedure procedure, Consumer<XdrWriter> arguments) {
        return send(XIDS.incrementAndGet(), procedure, arguments);
    }

    public CompletableFuture<XdrReader> send(int xid, Procedure procedure, Consumer<XdrWriter> arguments) {
        return connection.call(
                new Connection.Header(xid, NlmProgram.NUMBER, NlmProgram.VERSION, procedure.number(), credential),
                arguments);
    }

    public static LockResult result(CompletableFuture<XdrReader> reply) {
        return result(reply.join());
    }

    public static LockResult result(XdrReader reply) {
        assertThat(reply.bytes()).isEqualTo(COOKIE);
        int code = reply.int32();
        return Stream.of(LockResult.values())
                .filter(each -> each.code() == code)
                .findFirst()
                .orElseThrow();
    }
}
