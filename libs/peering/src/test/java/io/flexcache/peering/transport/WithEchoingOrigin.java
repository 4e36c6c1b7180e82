package io.flexcache.peering.transport;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.peering.Lane;
import io.flexcache.peering.Link;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.Traffic;
import io.flexcache.peering.trust.Address;
import io.flexcache.peering.trust.Authority;
import io.flexcache.peering.trust.CacheKeys;
import io.flexcache.peering.trust.Offer;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import io.flexcache.volume.loop.ThreadLoop;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;

/** Real sockets and TLS, with an origin that echoes. */
@Timeout(60)
abstract class WithEchoingOrigin {
    static final Bytes PASSPHRASE = Bytes.of("twenty bytes of this");

    final ThreadLoop loop = new ThreadLoop("test");
    final Authority authority = Authority.create(Instant.now());
    final Set<Bytes> enrolled = ConcurrentHashMap.newKeySet();
    final BlockingQueue<Object> heard = new LinkedBlockingQueue<>();
    final BlockingQueue<CacheKeys> saved = new LinkedBlockingQueue<>();
    final Traffic traffic = new Traffic();
    PeeringServer server;
    Offer offer;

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
                traffic);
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

    CacheKeys enrol(Offer with) {
        return Enroller.enrol(CacheKeys.create(Instant.now()), List.of(with), Duration.ofSeconds(30));
    }

    Link<Wire.CacheMessage> dial(CacheKeys keys) {
        return loop.call(() -> new GrpcDialer(loop, keys, List.of(offer.address()), saved::add, new Traffic())
                        .dial(listener(heard::add, heard::add)))
                .join();
    }
}
