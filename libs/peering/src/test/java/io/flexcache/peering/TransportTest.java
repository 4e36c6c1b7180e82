package io.flexcache.peering;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import io.flexcache.peering.transport.Enroller;
import io.flexcache.peering.transport.GrpcDialer;
import io.flexcache.peering.transport.PeeringServer;
import io.flexcache.peering.transport.Registrar;
import io.flexcache.peering.trust.Address;
import io.flexcache.peering.trust.Authority;
import io.flexcache.peering.trust.CacheKeys;
import io.flexcache.peering.trust.Certificates;
import io.flexcache.peering.trust.Offer;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import io.flexcache.volume.loop.ThreadLoop;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Real sockets and TLS, with an origin that echoes. */
@Timeout(60)
class TransportTest {
    private static final Bytes PASSPHRASE = Bytes.of("twenty bytes of this");

    private final ThreadLoop loop = new ThreadLoop("test");
    private final Authority authority = Authority.create(Instant.now());
    private final Set<Bytes> enrolled = ConcurrentHashMap.newKeySet();
    private final BlockingQueue<Object> heard = new LinkedBlockingQueue<>();
    private final BlockingQueue<CacheKeys> saved = new LinkedBlockingQueue<>();
    private PeeringServer server;
    private Offer offer;

    @BeforeEach
    void serve() {
        var registrar = new Registrar() {
            @Override
            public UUID volumeId() {
                return new UUID(1, 2);
            }

            @Override
            public Optional<PeerId> find(Bytes key) {
                return Optional.of(new PeerId(7)).filter(peer -> enrolled.contains(key));
            }

            @Override
            public CompletableFuture<PeerId> enrol(Bytes key, Bytes passphrase) {
                if (passphrase.equals(PASSPHRASE)) {
                    enrolled.add(key);
                }
                return completedFuture(find(key).orElseThrow(() -> new UserError("Not on the list.")));
            }
        };
        server = new PeeringServer(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                loop,
                authority,
                registrar,
                (peer, link) -> echo(link),
                new Traffic());
        server.start();
        offer = new Offer(new Address("127.0.0.1", server.address().getPort()), authority.fingerprint(), PASSPHRASE);
    }

    @AfterEach
    void stop() {
        server.close();
        loop.close();
    }

    private static Link.Listener<Wire.CacheMessage> echo(Link<Wire.OriginMessage> link) {
        return listener(
                message -> link.send(
                        Lane.BULK,
                        Wire.OriginMessage.newBuilder()
                                .setRequest(message.getRequest())
                                .setData(Wire.Data.newBuilder()
                                        .addPieces(Wire.Data.Piece.newBuilder()
                                                .setData(message.getBrowse().getName())))
                                .build()),
                event -> {});
    }

    private static <M> Link.Listener<M> listener(Consumer<M> messages, Consumer<String> events) {
        return new Link.Listener<>() {
            @Override
            public void opened() {
                events.accept("opened");
            }

            @Override
            public void received(M message) {
                messages.accept(message);
            }

            @Override
            public void closed(String reason, boolean refused) {
                events.accept((refused ? "refused: " : "closed: ") + reason);
            }
        };
    }

    private CacheKeys enrol(Offer with) {
        return Enroller.enrol(CacheKeys.create(Instant.now()), with, Duration.ofSeconds(30));
    }

    private Link<Wire.CacheMessage> dial(CacheKeys keys) {
        return loop.call(() -> new GrpcDialer(loop, keys, offer.address(), saved::add, new Traffic())
                        .dial(listener(heard::add, heard::add)))
                .join();
    }

    @Test
    void anEnrolledCacheExchangesLargeMessagesInOrder() throws InterruptedException {
        Link<Wire.CacheMessage> link = dial(CacheKeys.load(enrol(offer).save()));
        assertThat(heard.take()).isEqualTo("opened");
        var bytes = new byte[1 << 20];
        new Random(1).nextBytes(bytes);
        for (int i = 1; i <= 20; i++) {
            Wire.CacheMessage message = Wire.CacheMessage.newBuilder()
                    .setRequest(i)
                    .setBrowse(Wire.Browse.newBuilder().setName(ByteString.copyFrom(bytes, 0, 1 << i)))
                    .build();
            loop.execute(() -> link.send(Lane.CONTROL, message));
        }
        for (int i = 1; i <= 20; i++) {
            var answer = (Wire.OriginMessage) heard.take();
            assertThat(answer.getRequest()).isEqualTo(i);
            assertThat(answer.getData().getPieces(0).getData().equals(ByteString.copyFrom(bytes, 0, 1 << i)))
                    .isTrue();
        }
    }

    @Test
    void aPassphraseIsNeverShownToAnotherOrigin() {
        var other = new Offer(offer.address(), Authority.create(Instant.now()).fingerprint(), PASSPHRASE);
        assertThatThrownBy(() -> enrol(other)).isInstanceOf(UserError.class).hasMessageContaining("another origin");
        assertThat(enrolled).isEmpty();
    }

    @Test
    void aRemovedCacheIsRefused() throws InterruptedException {
        CacheKeys keys = enrol(offer);
        enrolled.clear();
        dial(keys);
        assertThat(heard.take().toString()).startsWith("refused: ").endsWith(Protocol.REMOVED);
    }

    @Test
    void aCertificateFromAnotherAuthorityOpensNoLink() throws InterruptedException {
        CacheKeys keys = enrol(offer);
        dial(new CacheKeys(
                keys.key(),
                Authority.create(Instant.now())
                        .certify(Certificates.CACHE, keys.certificate().getPublicKey(), Instant.now()),
                keys.enrolment()));
        assertThat(heard.take().toString()).contains("not from this volume's origin");
    }

    @Test
    void aCacheThatWasAwayPastItsCertificatesEndReturns() throws InterruptedException {
        CacheKeys keys = enrol(offer);
        Instant longAgo = Instant.now().minus(Authority.CERTIFICATE_LIFE.multipliedBy(2));
        dial(new CacheKeys(
                keys.key(),
                authority.certify(Certificates.CACHE, keys.certificate().getPublicKey(), longAgo),
                keys.enrolment()));
        assertThat(heard.take()).isEqualTo("opened");
        assertThat(Certificates.isDue(saved.take().certificate(), Instant.now()))
                .isFalse();
    }
}
