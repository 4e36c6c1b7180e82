package io.flexcache.nfs.v4;

import io.flexcache.nfs.export.Handles;
import io.flexcache.nfs.rpc.Call;
import io.flexcache.nfs.rpc.Connection;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.rpc.Program;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.v3.Nfs3Program;
import io.flexcache.nfs.v4.state.ChannelLimits;
import io.flexcache.nfs.v4.state.Session;
import io.flexcache.volume.Bytes;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;

/** A version 4.2 client with one session, which records the callbacks that it gets. */
final class SessionClient implements Program {
    static final int CB_GETATTR = 3;
    static final int CB_RECALL = 4;
    static final int CB_NOTIFY_LOCK = 13;

    final List<Integer> callbacks = new CopyOnWriteArrayList<>();
    final long id;
    final Bytes serverOwner;
    volatile long unsentSize;
    Credential credential = Credential.of(0, 0);
    Connection connection;
    UUID session;
    int sequence;

    private final Handles handles;
    private int xid;
    private int sessionsMade;

    SessionClient(Function<Program, Connection> dial, Handles handles, String name, long verifier) {
        this.handles = handles;
        this.connection = dial.apply(this);
        XdrReader in = alone(request()
                        .add(
                                Operation.EXCHANGE_ID,
                                out -> out.int64(verifier).string(name).zeros(12)))
                .ok()
                .of(Operation.EXCHANGE_ID);
        id = in.int64();
        in.fixed(20);
        serverOwner = in.bytes();
        session = Session.decodeId(createSession().ok().of(Operation.CREATE_SESSION));
    }

    Reply4 createSession() {
        var plenty = new ChannelLimits(-1, -1, -1, -1, -1);
        return alone(request().add(Operation.CREATE_SESSION, out -> {
            plenty.encode(out.int64(id).int32(++sessionsMade).int32(2));
            plenty.encode(out);
            out.int32(number()).int32(1).int32(Credential.AUTH_NONE);
        }));
    }

    SessionClient reclaimed() {
        run(request().add(Operation.RECLAIM_COMPLETE, out -> out.bool(false))).ok();
        return this;
    }

    Reply4 run(Request4 request) {
        return send(request).join();
    }

    CompletableFuture<Reply4> send(Request4 request) {
        return send(request, 0, ++sequence);
    }

    CompletableFuture<Reply4> send(Request4 request, int slot, int number) {
        return call(
                request,
                request()
                        .add(
                                Operation.SEQUENCE,
                                out -> Session.encodeId(out, session)
                                        .int32(number)
                                        .int32(slot)
                                        .int32(slot)
                                        .bool(false)));
    }

    Reply4 alone(Request4 request) {
        return call(request, request()).join();
    }

    private CompletableFuture<Reply4> call(Request4 request, Request4 first) {
        return connection
                .call(
                        new Connection.Header(++xid, Nfs3Program.NUMBER, 4, 1, credential),
                        out -> request.encode(out, 2, first))
                .thenApply(Reply4::new);
    }

    private Request4 request() {
        return new Request4(handles);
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
    public CompletableFuture<?> serve(Call call) {
        call.arguments().fixed(20 + 36); // the header and CB_SEQUENCE
        int operation = call.arguments().int32();
        XdrWriter out = call.reply()
                .int32(0)
                .string("")
                .int32(2)
                .int32(11)
                .int32(0)
                .zeros(32)
                .int32(operation)
                .int32(0);
        if (operation == CB_GETATTR) {
            Attribute.encode(out, Set.of(Attribute.CHANGE, Attribute.SIZE))
                    .nested(() -> out.int64(1).int64(unsentSize));
        }
        callbacks.add(operation);
        return Futures.DONE;
    }
}
