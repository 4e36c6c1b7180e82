package io.flexcache.peering.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.protobuf.ByteString;
import io.flexcache.peering.Lane;
import io.flexcache.peering.Link;
import io.flexcache.peering.trust.CacheKeys;
import io.flexcache.peering.wire.PeeringGrpc;
import io.flexcache.peering.wire.Wire;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Callers whose keys the origin has never enrolled. */
class StrangersTest extends WithEchoingOrigin {
    private ManagedChannel stranger() {
        return Enroller.channel(CacheKeys.create(Instant.now()), offer.authority(), offer.address());
    }

    private Status.Code enrolWith(byte[] passphrase, String compression) {
        ManagedChannel channel = stranger();
        try {
            return Status.fromThrowable(catchThrowable(() -> PeeringGrpc.newBlockingStub(channel)
                            .withCompression(compression)
                            .enrol(Wire.EnrolRequest.newBuilder()
                                    .setPassphrase(ByteString.copyFrom(passphrase))
                                    .build())))
                    .getCode();
        } finally {
            channel.shutdownNow();
        }
    }

    @Test
    void aWrongPassphraseIsAnswered() {
        assertThat(enrolWith(new byte[20], "identity")).isEqualTo(Status.Code.PERMISSION_DENIED);
    }

    @Test
    void aLongRequestLosesItsConnectionUnread() {
        assertThat(enrolWith(new byte[2 * Strangers.MAX_BYTES], "identity"))
                .isNotEqualTo(Status.Code.PERMISSION_DENIED);
    }

    @Test
    void aCompressedRequestIsNeverUnpacked() {
        assertThat(enrolWith(new byte[4 << 20], Calls.ZSTD)).isEqualTo(Status.Code.INVALID_ARGUMENT);
    }

    @Test
    void aCrowdOfThemIsBoundedAndKeepsNoCacheOut() throws IOException, InterruptedException {
        CacheKeys keys = enrol(offer);
        Link<Wire.CacheMessage> link = dial(keys);
        assertThat(heard.take()).isEqualTo("opened");
        List<SocketChannel> crowd = new ArrayList<>();
        try {
            for (int i = 0; i < Strangers.MAX_CONNECTIONS + 100; i++) {
                crowd.add(SocketChannel.open(server.address()));
                crowd.getLast().configureBlocking(false);
            }
            long open;
            do {
                Thread.sleep(10);
                open = crowd.stream().filter(StrangersTest::isOpenAtTheOrigin).count();
            } while (open > Strangers.MAX_CONNECTIONS);
            assertThat(isOpenAtTheOrigin(crowd.getLast()))
                    .as("it was not a timeout that ended them")
                    .isTrue();
            assertThat(open).isGreaterThan(Strangers.MAX_CONNECTIONS - 10);

            loop.execute(() -> link.send(Lane.CONTROL, Wire.CacheMessage.getDefaultInstance()));
            assertThat(heard.take()).isInstanceOf(Wire.OriginMessage.class);
            dial(keys);
            assertThat(heard.take()).isEqualTo("opened");
        } finally {
            for (SocketChannel each : crowd) {
                each.close();
            }
        }
    }

    private static boolean isOpenAtTheOrigin(SocketChannel connection) {
        try {
            return connection.read(ByteBuffer.allocate(1024)) >= 0;
        } catch (IOException reset) {
            return false;
        }
    }
}
