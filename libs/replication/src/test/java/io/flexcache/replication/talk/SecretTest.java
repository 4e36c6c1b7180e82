package io.flexcache.replication.talk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.peering.trust.Address;
import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;
import org.apache.ratis.thirdparty.io.grpc.CallOptions;
import org.apache.ratis.thirdparty.io.grpc.ManagedChannel;
import org.apache.ratis.thirdparty.io.grpc.StatusRuntimeException;
import org.apache.ratis.thirdparty.io.grpc.netty.GrpcSslContexts;
import org.apache.ratis.thirdparty.io.grpc.netty.NettyChannelBuilder;
import org.apache.ratis.thirdparty.io.grpc.stub.ClientCalls;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class SecretTest {
    private static final Duration PATIENCE = Duration.ofSeconds(20);

    @Test
    void onlyAReplicaWithTheSameSecretIsAnswered() throws IOException {
        int port;
        try (var probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = probe.getLocalPort();
        }
        var desk = new Desk();
        desk.answer(Topic.REPORT, Decoder::array);
        Runnable close = desk.listen(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), new Secret("one"));
        var address = new Address("127.0.0.1", port);
        Encoder request = new Encoder().array(new byte[] {7});
        try (var friend = new Dialer(new Secret("one"));
                var stranger = new Dialer(new Secret("another"))) {
            assertThat(friend.ask(address, Topic.REPORT, request, PATIENCE)).containsExactly(7);
            assertThatThrownBy(() -> stranger.ask(address, Topic.REPORT, request, PATIENCE))
                    .isInstanceOf(IOException.class);
            assertThatThrownBy(() -> askTrustingTheServer(port, request)).isInstanceOf(StatusRuntimeException.class);
        } finally {
            close.run();
        }
    }

    /** A stranger's own check would end the handshake before the server's. */
    private static void askTrustingTheServer(int port, Encoder request) throws IOException {
        ManagedChannel channel = NettyChannelBuilder.forAddress("127.0.0.1", port)
                .proxyDetector(_ -> null)
                .sslContext(GrpcSslContexts.forClient()
                        .keyManager(
                                new Secret("another").forRatis().getKeyManager().getKeyManager())
                        .trustManager(
                                new Secret("one").forRatis().getTrustManager().getTrustManager())
                        .build())
                .build();
        try {
            var _ = ClientCalls.blockingServerStreamingCall(
                            channel, Topic.REPORT.method(), CallOptions.DEFAULT, request.toArray())
                    .next();
        } finally {
            channel.shutdownNow();
        }
    }
}
