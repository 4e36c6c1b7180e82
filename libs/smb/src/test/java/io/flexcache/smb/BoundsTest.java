package io.flexcache.smb;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.smb.call.Command;
import io.flexcache.smb.call.Dialect;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.drill.NtlmClient;
import io.flexcache.smb.drill.Requests;
import io.flexcache.smb.keys.Encryption;
import io.flexcache.smb.keys.Signing;
import io.flexcache.volume.Volume;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each bound on connections and sessions lets its last one in, and not the next. */
class BoundsTest extends FrontTest {
    private static void assertRoomFor(int most, Status taken, Supplier<Status> another) {
        assertThat(Stream.generate(another).limit(most).toList()).containsOnly(taken);
        assertThat(another.get()).isEqualTo(Status.INSUFFICIENT_RESOURCES);
    }

    private static RawClient withoutSession(RawClient client) {
        client.session = 0;
        client.signer = null;
        return client;
    }

    @Test
    void aConnectionHasThirtySecondsToLogOn() {
        RawClient user = ready();
        RawClient stranger = negotiated();
        served.sweepAfter(Duration.ofSeconds(25));
        assertThat(stranger.status(Requests.of(Command.ECHO))).isEqualTo(Status.SUCCESS);

        served.sweepAfter(Duration.ofSeconds(31));
        assertThat(stranger.isCutOff()).isTrue();
        assertThat(user.status(Requests.create(""))).isEqualTo(Status.SUCCESS);
    }

    @ParameterizedTest
    @CsvSource({"25, SUCCESS", "31, USER_SESSION_DELETED"})
    void aLogonIsForgottenAfterThirtySeconds(int seconds, Status outcome) {
        RawClient client = withoutSession(older().ready());
        byte[] challenge = client.setUp(NtlmClient.NEGOTIATE, null).token();
        served.sweepAfter(Duration.ofSeconds(seconds));
        NtlmClient.Proof proof = NtlmClient.authenticate(challenge, "bob", "secret");
        assertThat(client.setUp(proof.token().toArray(), proof.secret()).status())
                .isEqualTo(outcome);
    }

    /** Its keys do not rest on the messages before, so it can log on again and again. */
    private RawClient older() {
        return connected().negotiate(Dialect.SMB_2_1, Signing.HMAC_SHA256, Encryption.AES_128_CCM);
    }

    @ParameterizedTest
    @CsvSource({"false, 65", "true, 1152"})
    void aLongerFrameClosesTheConnection(boolean hasLoggedOn, int kibibytes) {
        RawClient client = hasLoggedOn ? ready() : negotiated();
        int bytes = kibibytes << 10;
        assertThat(client.status(Requests.of(Command.ECHO, bytes - 68).putShort(6, (short) 1)))
                .isEqualTo(Status.SUCCESS);
        client.wire.sendBare(ByteBuffer.allocate(4).putInt(bytes + 1).array());
        assertThat(client.isCutOff()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"128, 1", "4, " + Volume.MAX_TRANSFER_BYTES})
    void aLongerOrGreedierChainClosesTheConnection(int most, int bytesEach) {
        RawClient client = ready();
        client.send(reads(most, bytesEach));
        assertThat(IntStream.range(0, most)
                        .mapToObj(_ -> client.receive().status())
                        .toList())
                .containsOnly(Status.SUCCESS);
        client.send(reads(most + 1, bytesEach));
        assertThat(client.isCutOff()).isTrue();
    }

    private static ByteBuffer[] reads(int count, int bytesEach) {
        return Stream.generate(() -> Requests.read(bytesEach)).limit(count).toArray(ByteBuffer[]::new);
    }

    @ParameterizedTest
    @CsvSource({"false, 4", "true, 64"})
    void logonsUnderWay(boolean hasLoggedOn, int most) {
        RawClient client = hasLoggedOn ? ready() : negotiated();
        assertRoomFor(
                most,
                Status.MORE_PROCESSING_REQUIRED,
                () -> withoutSession(client).setUp(NtlmClient.NEGOTIATE, null).status());
    }

    @Test
    void aConnectionsSessions() {
        RawClient client = older();
        assertRoomFor(1024, Status.SUCCESS, () -> withoutSession(client).logOn("ann", "secret"));
    }

    @Test
    void aSessionsConnections() {
        RawClient first = ready();
        assertRoomFor(32 - 1, Status.SUCCESS, () -> negotiated().bind(first, "ann"));
    }

    @Test
    void aSessionsTreesAndATreesPipes() {
        RawClient client = ready();
        assertThat(client.connect("\\\\server\\IPC$")).isEqualTo(Status.SUCCESS);
        assertRoomFor(16, Status.SUCCESS, () -> client.status(Requests.create("srvsvc")));
        assertRoomFor(64 - 2, Status.SUCCESS, () -> client.connect("\\\\server\\vol"));
    }

    @Test
    void aConnectionIsNotReadWhileTooManyOfItsFramesAreServed() throws InterruptedException {
        RawClient client = ready();
        served.turn = new CompletableFuture<>();
        IntStream.range(0, 520).forEach(_ -> client.send(Requests.create("")));
        eventually(() -> served.turnsAsked.get() >= 512);
        Thread.sleep(100);
        assertThat(served.turnsAsked).hasValue(512);

        served.turn.complete(null);
        eventually(() -> served.share().callers.size() == 520);
    }
}
