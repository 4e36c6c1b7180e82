package io.flexcache.peering.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import io.flexcache.peering.Lane;
import io.flexcache.peering.Link;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.trust.Authority;
import io.flexcache.peering.trust.CacheKeys;
import io.flexcache.peering.trust.Certificates;
import io.flexcache.peering.trust.Offer;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.UserError;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import java.time.Instant;
import java.util.Random;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;

class TransportTest extends WithEchoingOrigin {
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

    @Test
    void aWrongCertificateAtTheOriginsAddressIsNoRefusal() throws InterruptedException {
        CacheKeys keys = enrol(offer);
        CacheKeys.Enrolment known = keys.enrolment();
        dial(new CacheKeys(
                keys.key(),
                keys.certificate(),
                new CacheKeys.Enrolment(
                        known.volumeId(),
                        known.peer(),
                        Authority.create(Instant.now()).fingerprint(),
                        known.address())));
        assertThat(heard.take().toString()).startsWith("closed: ").contains("another origin");
    }

    @Test
    void theOriginHandsGrpcNoMoreThanACacheThatDoesNotReadHasRoomFor() throws InterruptedException {
        ManagedChannel channel = Enroller.channel(enrol(offer), offer.authority(), offer.address());
        try {
            var answers = new Semaphore(0);
            var control = call(channel, Lane.CONTROL, answers);
            var bulk = call(channel, Lane.BULK, answers);
            answers.acquire(2);
            var bytes = new byte[1 << 20];
            new Random(1).nextBytes(bytes);
            int count = 64;
            for (int i = 0; i < count; i++) {
                control.sendMessage(Wire.CacheMessage.newBuilder()
                        .setBrowse(Wire.Browse.newBuilder().setName(ByteString.copyFrom(bytes)))
                        .build());
            }
            while (traffic.received().get() < (long) count * bytes.length) {
                Thread.sleep(10);
            }
            // Only too short a wait could hide a fault; none makes this fail.
            Thread.sleep(500);
            assertThat(traffic.sent().get()).isLessThan(Calls.FLOW_WINDOW_BYTES + 4L * LaneCall.READY_BYTES);
            bulk.request(count);
            answers.acquire(count);
        } finally {
            channel.shutdownNow();
        }
    }

    /** It releases a permit for its headers and for each message, and asks for none. */
    private static ClientCall<Wire.CacheMessage, Wire.OriginMessage> call(
            ManagedChannel channel, Lane lane, Semaphore answers) {
        var call = channel.newCall(Calls.method(lane), CallOptions.DEFAULT);
        call.start(
                new ClientCall.Listener<>() {
                    @Override
                    public void onHeaders(Metadata headers) {
                        answers.release();
                    }

                    @Override
                    public void onMessage(Wire.OriginMessage message) {
                        answers.release();
                    }
                },
                new Metadata());
        return call;
    }
}
