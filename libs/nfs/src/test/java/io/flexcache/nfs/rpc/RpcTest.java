package io.flexcache.nfs.rpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.flexcache.nfs.NfsServer;
import io.flexcache.nfs.export.Export;
import io.flexcache.nfs.export.NfsObserver;
import io.flexcache.nfs.testing.ServerTest;
import io.flexcache.nfs.v3.Nfs3Program;
import io.flexcache.volume.UserError;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RpcTest extends ServerTest {
    @Test
    void recordInFragmentsOfAnySizeIsOneCall() throws IOException {
        byte[] call = header(0);
        try (var socket = socket()) {
            var out = new DataOutputStream(socket.getOutputStream());
            for (byte b : call) {
                out.writeInt(1);
                out.write(b);
            }
            out.writeInt(Integer.MIN_VALUE);

            var in = new DataInputStream(socket.getInputStream());
            assertThat(in.readNBytes(in.readInt() & Integer.MAX_VALUE))
                    .isEqualTo(
                            XdrWriter.encode(reply -> reply.int32(77).int32(1).zeros(16)));
        }
    }

    @Test
    void malformedOrOversizedCallCostsOnlyItsSenderTheConnection() throws IOException {
        Connection bystander = connect();
        List<byte[]> faults = List.of(
                XdrWriter.encode(out -> out.int32(-1)),
                XdrWriter.encode(out -> out.int32(Transport.MAX_RECORD_BYTES)
                        .zeros(Transport.MAX_RECORD_BYTES)
                        .int32(1)),
                XdrWriter.encode(out -> out.int32(Integer.MIN_VALUE)),
                XdrWriter.encode(
                        out -> out.int32(Integer.MIN_VALUE | 8).int32(1).int32(9)),
                XdrWriter.encode(out ->
                        out.int32(Integer.MIN_VALUE | 44).fixed(header(1)).int32(-1)),
                "GET / HTTP/1.1\r\n\r\n".getBytes(StandardCharsets.US_ASCII));
        for (byte[] fault : faults) {
            try (var socket = socket()) {
                socket.getOutputStream().write(fault);
                assertThat(socket.getInputStream().readAllBytes())
                        .as("all that comes before the close")
                        .hasSizeLessThan(32);
            }
            assertThat(ping(bystander).join().remaining()).isZero();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "100021, 4, 0, PROG_UNAVAIL",
        "100003, 2, 0, PROG_MISMATCH",
        "100003, 3, 22, PROC_UNAVAIL",
        "100003, 3, -1, PROC_UNAVAIL"
    })
    void unknownTargetIsNamedAndKeepsTheConnection(int program, int version, int procedure, String answer) {
        Connection connection = connect();
        var header = new Connection.Header(1, program, version, procedure, new Credential.None());

        assertThatThrownBy(() -> connection.call(header, _ -> {}).join()).hasMessageContaining(answer);
        assertThat(ping(connection).join().remaining()).isZero();
    }

    @Test
    void otherNetworksAreRefusedAsTheyConnectAndToldSoOnAnOpenConnection() throws IOException {
        Connection earlier = connect();
        ping(earlier).join();
        server.update(Export.of("/vol", "none", false, List.of("10.0.0.0/8")));

        var write = new Connection.Header(1, Nfs3Program.NUMBER, 3, 7, new Credential.None());
        assertThatThrownBy(() -> earlier.call(write, out -> out.zeros(1 << 20)).join())
                .hasCauseInstanceOf(RpcRefusal.class);
        try (var stranger = socket()) {
            assertThat(stranger.getInputStream().read()).isEqualTo(-1);
        }
        assertThat(server.connections()).isOne();
    }

    @Test
    void halfSentRecordsGiveWayToOnesThatWait() throws IOException {
        List<Socket> stalled = new ArrayList<>();
        try {
            while (stalled.size() < CallMemory.FULL_BYTES >> 20) {
                stalled.add(socket());
                stalled.getLast().getOutputStream().write(startOfALargeRecord());
            }
            // Each network thread has taken what came before a ping of its own.
            IntStream.range(0, 16).forEach(_ -> ping(connect()).join());

            var header = new Connection.Header(1, Nfs3Program.NUMBER, 3, 0, new Credential.None());
            connect().call(header, out -> out.zeros(1 << 20)).join();
            await().until(() -> server.connections() < stalled.size() + 17);
        } finally {
            for (Socket socket : stalled) {
                socket.close();
            }
        }
    }

    @Test
    void connectionThatClosesWhileItAwaitsMemoryHoldsNothingBack() {
        var memory = new CallMemory();
        memory.hold((int) CallMemory.FULL_BYTES);
        var channel = new EmbeddedChannel();
        var connection = new Connection(
                channel,
                InetAddress.getLoopbackAddress(),
                new Dispatcher(List.of(), _ -> true),
                new ProtocolLoop(channel.eventLoop()),
                memory);
        channel.writeInbound(Unpooled.wrappedBuffer(startOfALargeRecord()));
        assertThat(connection.isBackedUp()).isTrue();

        channel.finishAndReleaseAll();
        assertThat(connection.isBackedUp()).isFalse();
        assertThat(memory.isAwaited()).isFalse();
        memory.hold(-1);
        assertThat(memory.isFull()).isFalse();
    }

    private static byte[] startOfALargeRecord() {
        return XdrWriter.encode(out -> out.int32(Integer.MIN_VALUE | (1 << 20)).zeros(6000));
    }

    @ParameterizedTest
    @CsvSource({"1024, 256", "4096, 2048", "20000, 10000", "1048576, 10000"})
    void clientsLeaveTheStoreItsDescriptors(long limit, int connections) {
        assertThat(Door.mostConnections(limit)).isEqualTo(connections);
    }

    @Test
    void takenPortIsOneLineThatNamesIt() {
        assertThatThrownBy(() -> NfsServer.start(volume, server.address(), Export.DEFAULT, NfsObserver.NONE))
                .isInstanceOf(UserError.class)
                .hasMessageContaining(":" + server.address().getPort() + ": Address already in use");
    }

    private Socket socket() throws IOException {
        var socket = new Socket(server.address().getAddress(), server.address().getPort());
        socket.setSoTimeout(20_000);
        return socket;
    }

    private static CompletableFuture<XdrReader> ping(Connection connection) {
        return connection.call(new Connection.Header(2, Nfs3Program.NUMBER, 3, 0, new Credential.None()), _ -> {});
    }

    private static byte[] header(int procedure) {
        return XdrWriter.encode(out -> out.int32(77)
                .int32(0)
                .int32(2)
                .int32(Nfs3Program.NUMBER)
                .int32(3)
                .int32(procedure)
                .zeros(16));
    }
}
