package io.flexcache.nfs.v4;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.flexcache.nfs.NfsServer;
import io.flexcache.nfs.export.Export;
import io.flexcache.nfs.export.NfsObserver;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.testing.MemoryVolume;
import io.flexcache.nfs.v4.state.Limits;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SessionTest extends Version4Test {
    @Test
    void retransmissionGetsTheFirstAnswerEvenWhileItRunsAndOnAnotherConnection() {
        SessionClient client = client("a");
        Request4 remove = request().at(InodeId.ROOT).named(Operation.REMOVE, "f");
        var release = new CompletableFuture<Void>();
        volume.holdUntil(release);
        var _ = client.send(remove);
        await().until(() -> volume.mutations() == 2);
        client.connection = connect();
        var during = client.send(remove, 0, client.sequence);
        client.send(request(), 1, 1).join().ok();
        release.complete(null);

        during.join().ok();
        client.send(remove, 0, client.sequence).join().ok();
        assertThat(volume.mutations()).isEqualTo(2);
        assertThat(client.run(remove).status).isEqualTo(Status.NOENT);
    }

    @Test
    void retransmissionOfALargeReadIsRefusedAndNotRunAgain() {
        SessionClient client = client("a");
        client.run(atFile().write(StateId.ANONYMOUS, "x".repeat(9000))).ok();
        Request4 read = atFile().add(
                        Operation.READ,
                        out -> StateId.ANONYMOUS.encode(out).int64(0).int32(10_000));
        XdrReader in = client.run(read).ok().of(Operation.READ);

        assertThat(in.bool()).isTrue();
        assertThat(in.bytes()).isEqualTo(Bytes.of("x".repeat(9000)));
        assertThat(client.send(read, 0, client.sequence).join().status).isEqualTo(Status.RETRY_UNCACHED_REP);
    }

    @Test
    void eachLimitGivesTheProtocolsOwnError() {
        SessionClient client = client("a");
        Request4 tooLong = request();
        IntStream.range(0, Limits.OPERATIONS).forEach(_ -> tooLong.add(Operation.PUTROOTFH));

        assertThat(client.send(tooLong, 1, 1).join().status).isEqualTo(Status.TOO_MANY_OPS);
        assertThat(client.send(request(), Limits.SLOTS, 1).join().status).isEqualTo(Status.BADSLOT);
        assertThat(client.send(request(), 1, 2).join().status).isEqualTo(Status.SEQ_MISORDERED);
        IntStream.range(1, Limits.SESSIONS_PER_CLIENT)
                .forEach(_ -> client.createSession().ok());
        assertThat(client.createSession().status).isEqualTo(Status.NOSPC);
        client.run(request()).ok();
    }

    @Test
    void opensPastAClientsLimitAreRefusedWhileOthersGoOn() {
        SessionClient greedy = client("greedy");
        var owners = new AtomicInteger();
        Status status = Status.OK;
        while (status == Status.OK) {
            Request4 batch = request().at(make("f" + owners.get(), FileType.FILE, 0666));
            for (int i = 0; i < 100; i++) {
                batch.add(
                        Operation.OPEN,
                        out -> out.int32(0)
                                .int32(1 | NO_DELEGATION)
                                .zeros(12)
                                .string("o" + owners.incrementAndGet())
                                .bool(false)
                                .int32(4));
            }
            status = greedy.run(batch).status;
        }

        assertThat(status).isEqualTo(Status.NOSPC);
        assertThat(owners.get()).isBetween(Limits.STATES_PER_CLIENT / 2, Limits.STATES_PER_CLIENT / 2 + 100);
        assertThat(open(client("modest"))).isNotNull();
    }

    @Test
    void twoNodesOfOneVolumeAreDifferentServersAndSeeDifferentClients() {
        SessionClient here = client("a");
        open(here);
        var other = new MemoryVolume(volume.volumeId());
        try (var node = NfsServer.start(other, ANY_PORT, Export.DEFAULT, NfsObserver.NONE)) {
            var there = new SessionClient(
                            callbacks -> clients.dial(node.address(), List.of(callbacks))
                                    .join(),
                            handles,
                            "a",
                            1)
                    .reclaimed();
            there.run(request().at(InodeId.ROOT).createOrEmpty("g")).ok();

            assertThat(there.serverOwner).isNotEqualTo(here.serverOwner);
            assertThat(other.sharing().recordedClients().join())
                    .hasSize(1)
                    .doesNotContainAnyElementsOf(
                            volume.sharing().recordedClients().join());
        }
    }

    @Test
    void flagThatOnlyAServerMaySetIsInvalid() {
        assertThat(client("a")
                        .alone(request()
                                .add(
                                        Operation.EXCHANGE_ID,
                                        out -> out.int64(1)
                                                .string("b")
                                                .int32(0x4)
                                                .zeros(8)))
                        .status)
                .isEqualTo(Status.INVAL);
    }
}
