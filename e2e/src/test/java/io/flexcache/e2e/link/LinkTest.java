package io.flexcache.e2e.link;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Every bound on time here is a lower one, which load cannot break. */
@Timeout(60)
class LinkTest {
    private ServerSocket server;
    private Link link;
    private Socket near;
    private Socket far;

    @BeforeEach
    void connect() throws IOException {
        server = new ServerSocket(0, 8, InetAddress.getLoopbackAddress());
        link = Link.to((InetSocketAddress) server.getLocalSocketAddress());
        near = dial();
        far = server.accept();
    }

    private Socket dial() throws IOException {
        return new Socket(link.address().getAddress(), link.address().getPort());
    }

    @AfterEach
    void close() throws IOException {
        link.close();
        near.close();
        far.close();
        server.close();
    }

    @Test
    void anAnswerTakesTheRoundTrip() throws IOException {
        link.roundTrip(Duration.ofMillis(100));
        long start = System.nanoTime();
        near.getOutputStream().write(7);
        far.getOutputStream().write(far.getInputStream().read() + 1);
        assertThat(near.getInputStream().read()).isEqualTo(8);
        assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThanOrEqualTo(Duration.ofMillis(100));
    }

    @Test
    void bytesArriveWholeAndNoFasterThanTheBandwidth() throws Exception {
        link.megabitsPerSecond(40);
        byte[] sent = new byte[1_000_000];
        new Random(1).nextBytes(sent);
        long start = System.nanoTime();
        try (ExecutorService reader = Executors.newSingleThreadExecutor()) {
            Future<byte[]> received = reader.submit(far.getInputStream()::readAllBytes);
            near.getOutputStream().write(sent);
            near.shutdownOutput();
            assertThat(received.get()).isEqualTo(sent);
        }
        assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThanOrEqualTo(Duration.ofMillis(200));
        assertThat(link.bytesToTarget()).isEqualTo(sent.length);
        assertThat(link.bytesFromTarget()).isZero();
    }

    @Test
    void aFrozenLinkIsSilentAndLosesNothing() throws IOException {
        link.freeze();
        near.getOutputStream().write(7);
        far.setSoTimeout(200);
        assertThatThrownBy(far.getInputStream()::read).isInstanceOf(SocketTimeoutException.class);
        link.restore();
        far.setSoTimeout(0);
        assertThat(far.getInputStream().read()).isEqualTo(7);
    }

    @Test
    void aCutLinkDropsOldAndNewConnections() throws IOException {
        link.cut();
        assertThat(near.getInputStream().read()).isEqualTo(-1);
        try (Socket again = dial()) {
            assertThat(again.getInputStream().read()).isEqualTo(-1);
        }
    }
}
