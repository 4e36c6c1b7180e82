package io.flexcache.smb;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.smb.call.Command;
import io.flexcache.smb.call.Dialect;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.drill.Requests;
import io.flexcache.smb.keys.Encryption;
import io.flexcache.smb.keys.Signing;
import io.flexcache.smb.wire.Fields;
import io.flexcache.volume.Volume;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Chains, waits, the server's own control codes, and the bounds on what a client may send. */
class RequestsTest extends FrontTest {
    private static List<Status> statuses(RawClient client, ByteBuffer... chain) {
        client.send(chain);
        return Stream.of(chain).map(_ -> client.receive().status()).toList();
    }

    private static ByteBuffer cancel(RawClient.Answer interim) {
        return Requests.of(Command.CANCEL)
                .putInt(16, 2)
                .putLong(32, interim.bytes().getLong(32));
    }

    @Test
    void relatedRequestsInheritACreatesFileOrFailure() {
        RawClient client = ready();
        assertThat(statuses(
                        client,
                        Requests.create(""),
                        Requests.related(Requests.of(Command.LOCK)),
                        Requests.related(Requests.of(Command.CLOSE)),
                        Requests.of(Command.CLOSE)))
                .containsExactly(Status.SUCCESS, Status.NOT_SUPPORTED, Status.SUCCESS, Status.FILE_CLOSED);
        assertThat(statuses(
                        client,
                        Requests.create("absent"),
                        Requests.related(Requests.of(Command.CLOSE)),
                        Requests.create("")))
                .containsExactly(Status.OBJECT_NAME_NOT_FOUND, Status.OBJECT_NAME_NOT_FOUND, Status.SUCCESS);
        assertThat(client.status(Requests.related(Requests.create("")))).isEqualTo(Status.INVALID_PARAMETER);
    }

    @Test
    void aWaitIsAnnouncedAndEndsWhenItIsCancelled() {
        RawClient client = connected()
                .negotiate(Dialect.SMB_3_1_1, Signing.AES_GMAC, Encryption.AES_128_GCM)
                .ready();
        client.send(Requests.create(""), Requests.related(Requests.of(Command.CHANGE_NOTIFY)));
        assertThat(client.receive().status()).isEqualTo(Status.SUCCESS);
        RawClient.Answer interim = client.receive();
        assertThat(interim.status()).isEqualTo(Status.PENDING);
        assertThat(interim.isSigned()).isFalse();
        assertThat(client.status(Requests.of(Command.ECHO))).isEqualTo(Status.SUCCESS);

        RawClient.Answer last = client.call(cancel(interim));
        assertThat(last.status()).isEqualTo(Status.CANCELLED);
        assertThat(last.isSigned()).isTrue();
        assertThat(last.bytes().getShort(14)).isZero();
    }

    @Test
    void aSlowRequestGetsAnInterimResponseAndItsChainGoesOn() {
        RawClient client = ready();
        assertThat(statuses(client, Requests.of(Command.FLUSH), Requests.of(Command.ECHO)))
                .containsExactly(Status.PENDING, Status.SUCCESS);
        assertThat(client.receive().status()).isEqualTo(Status.SUCCESS);
    }

    @Test
    void aRequestWaitsForItsTurnAndIsNotServedIfItsTreeHasGone() {
        RawClient client = ready();
        served.turn = new CompletableFuture<>();
        client.send(Requests.create(""));
        assertThat(client.status(Requests.of(Command.TREE_DISCONNECT))).isEqualTo(Status.SUCCESS);
        served.turn.complete(null);
        assertThat(client.receive().status()).isEqualTo(Status.NETWORK_NAME_DELETED);
        assertThat(served.share().callers).isEmpty();
    }

    @Test
    void waitsAreBoundedAndNeverKeepOtherRequestsOut() {
        RawClient client = ready();
        int waiting = 0;
        while (client.status(Requests.of(Command.CHANGE_NOTIFY, 4096)) == Status.PENDING) {
            assertThat(++waiting).isLessThan(1024);
        }
        assertThat(waiting).isGreaterThan(512);
        assertThat(client.status(Requests.create(""))).isEqualTo(Status.SUCCESS);
    }

    @Test
    void aClientThatDoesNotReadIsNotReadEither() throws InterruptedException {
        RawClient client = ready();
        for (int i = 0; i < 100; i++) {
            client.send(Requests.read(Volume.MAX_TRANSFER_BYTES));
        }
        eventually(() -> served.share().reads.get() >= 16);
        assertThat(ready().status(Requests.create(""))).isEqualTo(Status.SUCCESS);
        Thread.sleep(300);
        assertThat(served.share().reads).hasValueLessThan(50);
        for (int i = 0; i < 100; i++) {
            assertThat(client.wire.receive())
                    .get()
                    .satisfies(frame -> assertThat(frame).hasSize(64 + Volume.MAX_TRANSFER_BYTES));
        }
    }

    @Test
    void aTransferMustBePaidForAndAnIdIsGoodOnce() {
        RawClient client = ready();
        assertThat(client.status(Requests.read(65_537).putShort(6, (short) 1))).isEqualTo(Status.INVALID_PARAMETER);
        client.nextId--;
        client.send(Requests.create(""));
        assertThat(client.isCutOff()).isTrue();
        assertThat(served.share().callers).isEmpty();
    }

    @Test
    void aMalformedRequestIsRefusedAndTheSessionGoesOn() {
        RawClient client = ready();
        assertThat(statuses(
                        client,
                        Requests.create("").putShort(64, (short) 56),
                        Requests.create("").putShort(12, (short) 99),
                        Requests.write(new byte[8]).putInt(68, 4096),
                        Requests.create("")))
                .containsExactly(
                        Status.INVALID_PARAMETER, Status.INVALID_PARAMETER, Status.INVALID_PARAMETER, Status.SUCCESS);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "00020000",
                "ffffffff",
                "00000000",
                "00000004fe534d42",
                "00000004fd534d42",
                "00000005ff534d4272",
                "474554202f20485454502f312e310d0a"
            })
    void aStrangerWhoSendsNoSmallRequestIsCutOff(String hex) {
        RawClient client = connected();
        client.wire.sendBare(HexFormat.of().parseHex(hex));
        assertThat(client.isCutOff()).isTrue();
    }

    @Test
    void strangersGiveWayToOneAnotherAndNotToUsers() {
        RawClient user = ready();
        RawClient oldest = negotiated();
        IntStream.range(0, 256).forEach(_ -> negotiated());
        assertThat(oldest.isCutOff()).isTrue();
        assertThat(user.status(Requests.create(""))).isEqualTo(Status.SUCCESS);
        assertThat(ready().status(Requests.create(""))).isEqualTo(Status.SUCCESS);
    }

    @ParameterizedTest
    @CsvSource({"SMB 2.???, 0x02FF", "SMB 2.002, 0x0202", "LANMAN2.1, 0"})
    void smb1IsOnlyAWayIn(String dialect, int answer) {
        RawClient client = connected();
        client.wire.send(("\377SMBr" + "\0".repeat(30) + "\2NT LM 0.12\0\2" + dialect + "\0")
                .getBytes(StandardCharsets.ISO_8859_1));
        assertThat(client.wire
                        .receive()
                        .map(frame -> (int) Fields.wrap(frame).getChar(68))
                        .orElse(0))
                .isEqualTo(answer);
    }

    @Test
    void aNegotiateThatWasAlteredIsFoundOut() {
        RawClient client = connected()
                .negotiate(Dialect.SMB_3_0, Signing.AES_CMAC, Encryption.AES_128_CCM)
                .ready();
        ByteBuffer recalled = Fields.putGuid(Fields.allocate(26).putInt(0x7F), client.guid)
                .putInt(0x1_0001)
                .putShort((short) 0x300);
        assertThat(client.status(Requests.control(0x14_0204, Fields.bytes(recalled, 0, 26))))
                .isEqualTo(Status.SUCCESS);
        client.send(Requests.control(0x14_0204, Fields.bytes(recalled.putShort(24, (short) 0x311), 0, 26)));
        assertThat(client.isCutOff()).isTrue();
    }

    @Test
    void aNegotiateThatLostItsEncryptionAndItsSecurityModeIsFoundOut() {
        RawClient client = connected()
                .negotiate(
                        Dialect.SMB_3_0,
                        Signing.AES_CMAC,
                        Encryption.AES_128_CCM,
                        request -> request.putShort(68, (short) 0).putInt(72, 0x3F))
                .ready();
        ByteBuffer recalled = Fields.putGuid(Fields.allocate(26).putInt(0x7F), client.guid)
                .putInt(0x1_0001)
                .putShort((short) 0x300);
        client.send(Requests.control(0x14_0204, Fields.bytes(recalled, 0, 26)));
        assertThat(client.isCutOff()).isTrue();
    }

    @Test
    void anInterfaceIsNamedOnlyToAClientThatCameByItsAddress() {
        RawClient client = ready();
        assertThat(client.status(Requests.control(0x6_0194, new byte[4]))).isEqualTo(Status.FS_DRIVER_REQUIRED);
        assertThat(client.status(Requests.control(0x14_01FC, new byte[0]))).isEqualTo(Status.NOT_SUPPORTED);
        client.connect("\\\\127.0.0.1\\IPC$");
        ByteBuffer answer =
                client.call(Requests.control(0x14_01FC, new byte[0])).bytes();
        assertThat(Fields.bytes(answer, 112 + 28, 4)).containsExactly(127, 0, 0, 1);
    }
}
