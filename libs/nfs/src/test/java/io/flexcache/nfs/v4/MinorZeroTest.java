package io.flexcache.nfs.v4;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.flexcache.nfs.NfsServer;
import io.flexcache.nfs.rpc.Call;
import io.flexcache.nfs.rpc.Connection;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.Program;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v3.Nfs3Program;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.Caller;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class MinorZeroTest extends Version4Test {
    private Connection connection;
    private long clientId;
    private int xid;

    @BeforeEach
    void dial() {
        connection = connect();
    }

    @Test
    void ownersRequestsRunOnceAndInOrder() {
        introduce("0.0.0.0.0.0");
        StateId open = openAndConfirm();

        assertThat(run(close(open, 9)).status).isEqualTo(Status.BAD_SEQID);
        StateId closed = StateId.decode(run(close(open, 3)).ok().of(Operation.CLOSE));
        assertThat(StateId.decode(run(close(open, 3)).ok().of(Operation.CLOSE))).isEqualTo(closed);
        assertThat(run(close(open, 4)).status).isEqualTo(Status.BAD_STATEID);
        assertThat(volume.sharing().claims(file)).isEmpty();
    }

    @Test
    void retransmittedCompoundRunsOnce() {
        Request4 remove = request().at(InodeId.ROOT).named(Operation.REMOVE, "f");
        run(remove).ok();
        xid--;

        run(remove).ok();
        assertThat(run(remove).status).isEqualTo(Status.NOENT);
    }

    @Test
    void stateFromBeforeARestartIsStale() {
        introduce("0.0.0.0.0.0");
        StateId open = openAndConfirm();
        restart(NfsServer.LEASE);
        dial();

        assertThat(run(close(open, 3)).status).isEqualTo(Status.STALE_STATEID);
        assertThat(run(request().add(Operation.RENEW, out -> out.int64(clientId))).status)
                .isEqualTo(Status.STALE_CLIENTID);
    }

    @Test
    void delegationIsRecalledAtTheAddressThatTheClientGave() throws IOException {
        var recalls = new AtomicInteger();
        int port = clients.listen(ANY_PORT, List.of(new Callbacks(recalls)), _ -> true)
                .getPort();
        introduce("127.0.0.1.%d.%d".formatted(port >> 8, port & 0xff));
        openAndConfirm();
        var sequence = new AtomicInteger(2);
        await().until(() -> run(open(sequence.incrementAndGet())).opened().delegation() != null);

        var _ = volume.mutate(Caller.ROOT, new Mutation.SetAttributes(file, NewAttributes.ofSize(1), null));
        await().until(() -> recalls.get() == 1);
    }

    private record Callbacks(AtomicInteger calls) implements Program {
        @Override
        public int number() {
            return 7;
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
            calls.incrementAndGet();
            return completedFuture(call.reply()
                    .int32(0)
                    .string("")
                    .int32(1)
                    .int32(SessionClient.CB_RECALL)
                    .int32(0));
        }
    }

    private void introduce(String callbackAddress) {
        XdrReader in = run(request()
                        .add(
                                Operation.SETCLIENTID,
                                out -> out.int64(1)
                                        .string("old")
                                        .int32(7)
                                        .string("tcp")
                                        .string(callbackAddress)
                                        .int32(1)))
                .ok()
                .of(Operation.SETCLIENTID);
        clientId = in.int64();
        run(request()
                        .add(
                                Operation.SETCLIENTID_CONFIRM,
                                out -> out.int64(clientId).int64(in.int64())))
                .ok();
    }

    private StateId openAndConfirm() {
        Reply4.Opened opened = run(open(1)).opened();
        assertThat(opened.flags() & 0x2).as("must confirm").isNotZero();
        return StateId.decode(run(atFile().add(
                                Operation.OPEN_CONFIRM,
                                out -> opened.id().encode(out).int32(2)))
                .ok()
                .of(Operation.OPEN_CONFIRM));
    }

    private Request4 open(int sequence) {
        return request()
                .at(InodeId.ROOT)
                .add(
                        Operation.OPEN,
                        out -> out.int32(sequence)
                                .int32(Request4.READ)
                                .int32(0)
                                .int64(clientId)
                                .string("o")
                                .bool(false)
                                .int32(0)
                                .string("f"));
    }

    private Request4 close(StateId open, int sequence) {
        return atFile().add(Operation.CLOSE, out -> open.encode(out.int32(sequence)));
    }

    private Reply4 run(Request4 request) {
        return new Reply4(connection
                .call(
                        new Connection.Header(++xid, Nfs3Program.NUMBER, 4, 1, Credential.of(0, 0)),
                        out -> request.encode(out, 0, request()))
                .join());
    }
}
