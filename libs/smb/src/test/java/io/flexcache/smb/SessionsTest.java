package io.flexcache.smb;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.identity.map.Source;
import io.flexcache.identity.map.User;
import io.flexcache.smb.call.Command;
import io.flexcache.smb.call.Dialect;
import io.flexcache.smb.call.Service;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.drill.NtlmClient;
import io.flexcache.smb.drill.Requests;
import io.flexcache.smb.keys.Encryption;
import io.flexcache.smb.keys.Signer;
import io.flexcache.smb.keys.Signing;
import io.flexcache.smb.logon.Admission;
import io.flexcache.smb.logon.Denial;
import io.flexcache.smb.session.Policy;
import io.flexcache.smb.wire.Fields;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Volume;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Who gets a session, what protects it, and what ends it. */
class SessionsTest extends FrontTest {
    private static final Admission WITH_GUESTS = new Admission(true, true);

    private static Status use(RawClient client) {
        return client.status(Requests.create(""));
    }

    @ParameterizedTest
    @CsvSource({
        "SMB_2_0_2, HMAC_SHA256, AES_128_CCM, false",
        "SMB_2_1, HMAC_SHA256, AES_128_CCM, false",
        "SMB_3_0, AES_CMAC, AES_128_CCM, false",
        "SMB_3_0_2, AES_CMAC, AES_128_CCM, true",
        "SMB_3_1_1, HMAC_SHA256, AES_128_GCM, false",
        "SMB_3_1_1, AES_GMAC, AES_128_GCM, false",
        "SMB_3_1_1, AES_GMAC, AES_128_GCM, true",
        "SMB_3_1_1, AES_CMAC, AES_256_GCM, true",
        "SMB_3_1_1, AES_CMAC, AES_256_CCM, true"
    })
    void theLargestTransferGoesBothWaysProtected(Dialect dialect, Signing signing, Encryption cipher, boolean seals) {
        RawClient client = connected().negotiate(dialect, signing, cipher).ready();
        client.seals = seals;
        var data = new byte[dialect == Dialect.SMB_2_0_2 ? 65_536 : Volume.MAX_TRANSFER_BYTES];
        new Random(1).nextBytes(data);

        assertThat(client.status(Requests.write(data))).isEqualTo(Status.SUCCESS);
        int mostRead = dialect == Dialect.SMB_2_0_2 ? data.length : 4 << 20;
        RawClient.Answer read = client.call(Requests.read(mostRead));
        assertThat(read.bytes().limit()).isEqualTo(64 + mostRead);
        assertThat(read.isSigned()).isEqualTo(!seals);
        assertThat(Fields.bytes(read.bytes(), 64, data.length)).isEqualTo(data);
        assertThat(client.status(Requests.read(mostRead + 1))).isEqualTo(Status.INVALID_PARAMETER);
        assertThat(client.status(Requests.write(new byte[data.length + 1]))).isEqualTo(Status.INVALID_PARAMETER);
    }

    @Test
    void aRequestThatIsUnsignedOrAlteredIsNotServed() {
        RawClient client = ready();
        byte[] altered = client.frame(Requests.create(""));
        altered[90] ^= 1;
        client.wire.send(altered);
        assertThat(client.receive().status()).isEqualTo(Status.ACCESS_DENIED);
        client.signer = null;
        assertThat(use(client)).isEqualTo(Status.ACCESS_DENIED);
        assertThat(served.share().callers).isEmpty();
    }

    @Test
    void signingThatBecomesRequiredEndsTheSessionsWithoutIt() {
        served.server.update(Served.policy(Served.USERS, false, false));
        RawClient client = ready();
        client.signer = null;
        assertThat(use(client)).isEqualTo(Status.SUCCESS);
        served.server.update(Served.DEFAULT);
        assertThat(use(client)).isEqualTo(Status.USER_SESSION_DELETED);
    }

    @Test
    void requiredEncryptionRefusesPlainTextAndClientsThatHaveNone() {
        RawClient earlier = ready();
        served.server.update(Served.policy(WITH_GUESTS, true, true));
        assertThat(use(earlier)).isEqualTo(Status.USER_SESSION_DELETED);

        RawClient client = negotiated();
        assertThat(client.logOn("ann", "secret")).isEqualTo(Status.SUCCESS);
        assertThat(client.connect("\\\\server\\vol")).isEqualTo(Status.ACCESS_DENIED);
        client.seals = true;
        assertThat(client.connect("\\\\server\\vol")).isEqualTo(Status.SUCCESS);

        RawClient old = connected().negotiate(Dialect.SMB_2_1, Signing.HMAC_SHA256, Encryption.AES_128_CCM);
        assertThat(old.logOn("ann", "secret")).isEqualTo(Status.ACCESS_DENIED);
        assertThat(negotiated().logOn("visitor", "")).isEqualTo(Status.ACCESS_DENIED);
    }

    @ParameterizedTest
    @CsvSource({"ann, wrong, WRONG_PASSWORD", "visitor, secret, UNKNOWN_USER", "'', '', NO_NAME", "bob, '', NO_PASSWORD"
    })
    void strangersAllGetOneAnswerAndAreCountedByCause(String user, String password, Denial why) {
        served.know(Served.ANN, Served.BOB.withPassword(null));
        assertThat(negotiated().logOn(user, password)).isEqualTo(Status.LOGON_FAILURE);
        assertThat(served.server.denials(why)).isOne();
        assertThat(served.server.sessions()).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"ANN", "ann@example.com"})
    void aNameIsTakenAsWindowsUsersTypeIt(String name) {
        assertThat(negotiated().logOn(name, "secret")).isEqualTo(Status.SUCCESS);
    }

    @Test
    void ntlmV1AndAnAlteredLastMessageAreRefused() {
        RawClient old = negotiated();
        old.setUp(NtlmClient.NEGOTIATE, null);
        assertThat(old.setUp(NtlmClient.message("ann", new byte[24]), null).status())
                .isEqualTo(Status.LOGON_FAILURE);
        assertThat(served.server.denials(Denial.NTLM_V1)).isOne();

        RawClient client = negotiated();
        byte[] token = NtlmClient.authenticate(
                        client.setUp(NtlmClient.NEGOTIATE, null).token(), "ann", "secret")
                .token()
                .toArray();
        token[60] ^= 0x10;
        assertThat(client.setUp(token, null).status()).isEqualTo(Status.LOGON_FAILURE);
        assertThat(served.server.denials(Denial.ALTERED)).isOne();
    }

    @Test
    void afterTenFailuresEvenTheRightPasswordMustWait() {
        for (int i = 0; i < 10; i++) {
            assertThat(negotiated().logOn("ann", "guess" + i)).isEqualTo(Status.LOGON_FAILURE);
        }
        assertThat(negotiated().logOn("Ann", "secret")).isEqualTo(Status.ACCOUNT_LOCKED_OUT);
        assertThat(negotiated().logOn("bob", "secret")).isEqualTo(Status.SUCCESS);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "visitor"})
    void guestsRunAsNobodyWhileTheyAreAllowed(String name) {
        served.server.update(Served.policy(WITH_GUESTS, true, false));
        assertThat(negotiated().logOn("ann", "wrong")).isEqualTo(Status.LOGON_FAILURE);
        RawClient guest = negotiated();
        assertThat(guest.logOn(name, "")).isEqualTo(Status.SUCCESS);
        guest.connect("\\\\server\\VOL");
        assertThat(use(guest)).isEqualTo(Status.SUCCESS);
        assertThat(served.share().callers).map(Caller::uid).containsExactly(65_534);

        served.server.update(Served.DEFAULT);
        assertThat(use(guest)).isEqualTo(Status.USER_SESSION_DELETED);
    }

    @Test
    void aChangedUserRunsAsChangedAndARemovedOneLosesAnIdleSession() throws InterruptedException {
        RawClient client = ready();
        use(client);
        served.know(new User("ann", 2000, 100, List.of(), List.of(), "", Source.FILE, Served.ANN.password()));
        use(client);
        assertThat(served.share().callers).map(Caller::uid).containsExactly(1000, 2000);

        served.know(Served.BOB);
        eventually(() -> served.share().endings.contains(Service.Ending.LOGGED_OFF));
        assertThat(use(client)).isEqualTo(Status.USER_SESSION_DELETED);
    }

    @Test
    void squashReadOnlyAndNetworksBindOpenSessions() {
        RawClient client = ready();
        Duration hour = Duration.ofHours(1);
        served.server.update(new Policy(
                _ -> true, user -> new Caller(9, 9, List.of(), user.client()), true, Served.USERS, true, false, hour));
        use(client);
        assertThat(served.share().callers).map(Caller::uid).containsExactly(9);
        assertThat(client.status(Requests.write(new byte[1]))).isEqualTo(Status.MEDIA_WRITE_PROTECTED);

        served.server.update(new Policy(_ -> false, user -> user, false, Served.USERS, true, false, hour));
        assertThat(client.isCutOff()).isTrue();
        assertThat(connected().isCutOff()).isTrue();
    }

    @Test
    void aSessionIsRenewedWithItsKeysAndEndsIfThatFails() {
        RawClient client = ready();
        assertThat(client.logOn("ann", "secret")).isEqualTo(Status.SUCCESS);
        use(client);
        assertThat(served.share().callers).map(Caller::uid).containsExactly(1000);

        assertThat(client.logOn("ann", "wrong")).isEqualTo(Status.LOGON_FAILURE);
        assertThat(use(client)).isEqualTo(Status.USER_SESSION_DELETED);
    }

    /** A renewal makes no new keys, so it would take tokens that ann has only passed on from bob. */
    @ParameterizedTest
    @CsvSource({
        "bob, false, ACCESS_DENIED",
        "'', false, ACCESS_DENIED",
        "'', true, ACCESS_DENIED",
        "stranger, false, LOGON_FAILURE",
        "stranger, true, LOGON_FAILURE"
    })
    void oneUsersKeysNeverServeAnother(String other, boolean withGuests, Status refusal) {
        served.server.update(Served.policy(withGuests ? WITH_GUESTS : Served.USERS, true, false));
        RawClient client = ready();
        assertThat(client.logOn(other, "secret")).isEqualTo(refusal);
        assertThat(use(client)).isEqualTo(Status.USER_SESSION_DELETED);
    }

    @Test
    void aSetupInAChainIsForTheSessionWhoseKeySignedIt() {
        RawClient other = ready();
        RawClient client = ready();
        ByteBuffer echo = Requests.of(Command.ECHO);
        ByteBuffer binding = Requests.sessionSetup(NtlmClient.NEGOTIATE).put(66, (byte) 1);
        byte[] frame = client.frame(echo, Requests.of(Command.CANCEL), Requests.related(binding));
        Fields.wrap(frame).putLong(echo.limit() + 40, other.session);
        client.wire.send(frame);
        assertThat(client.receive().status()).isEqualTo(Status.SUCCESS);
        assertThat(client.receive().status()).isEqualTo(Status.REQUEST_NOT_ACCEPTED);
    }

    @Test
    void aBreakNeverOvertakesTheCreateThatItMayBeAbout() throws InterruptedException {
        RawClient client = ready();
        client.send(Requests.create(""), Requests.related(Requests.of(Command.FLUSH)));
        eventually(() -> !served.share().callers.isEmpty());
        assertThat(served.breakLease(client.guid)).isTrue();
        assertThat(client.receive().bytes().getLong(24)).isEqualTo(client.nextId - 2);
    }

    @ParameterizedTest
    @CsvSource({"ann, USER_SESSION_DELETED", "bob, SUCCESS"})
    void onlyItsOwnUserEndsAPreviousSession(String user, Status afterwards) {
        RawClient first = ready();
        RawClient second = negotiated();
        second.previousSession = first.session;
        assertThat(second.logOn(user, "secret")).isEqualTo(Status.SUCCESS);
        assertThat(use(first)).isEqualTo(afterwards);
    }

    @Test
    void aSessionLastsAsLongAsAnyOfItsConnections() throws InterruptedException {
        RawClient first = ready();
        RawClient second = negotiated();
        assertThat(second.bind(first, "ann")).isEqualTo(Status.SUCCESS);
        first.close();
        eventually(() -> served.server.connections() == 1);
        assertThat(use(second)).isEqualTo(Status.SUCCESS);
        assertThat(served.share().endings).isEmpty();

        served.server.close();
        assertThat(served.share().endings).containsExactly(Service.Ending.LOST);
    }

    @Test
    void anotherConnectionNeedsTheSessionsKeyAndUser() {
        RawClient first = ready();
        assertThat(negotiated().bind(first, "bob")).isEqualTo(Status.ACCESS_DENIED);

        RawClient unbound = negotiated();
        unbound.session = first.session;
        unbound.tree = first.tree;
        assertThat(unbound.logOn("ann", "secret")).isEqualTo(Status.USER_SESSION_DELETED);
        unbound.signer = first.signer;
        assertThat(use(unbound)).isEqualTo(Status.USER_SESSION_DELETED);

        first.signer = new Signer(Signing.AES_CMAC, new byte[16]);
        assertThat(negotiated().bind(first, "ann")).isEqualTo(Status.ACCESS_DENIED);
    }

    @ParameterizedTest
    @CsvSource({"true, true, AES_CMAC, true", "true, false, AES_GMAC, false", "false, true, AES_GMAC, false"})
    void gmacIsNeverOfferedWithSeveralConnections(
            boolean wantsSeveral, boolean hasCmac, Signing chosen, boolean getsSeveral) {
        int multiChannel = 0x8;
        ByteBuffer request = Requests.negotiate(
                        UUID.randomUUID(), Dialect.SMB_3_1_1, Signing.AES_GMAC, Encryption.AES_128_GCM)
                .putInt(72, wantsSeveral ? multiChannel : 0);
        if (hasCmac) {
            int context = request.limit() - 16;
            request.putShort(context + 2, (short) 6)
                    .putShort(context + 8, (short) 2)
                    .putShort(context + 12, (short) Signing.AES_CMAC.code());
        }

        ByteBuffer answer = connected().call(request).bytes();

        assertThat((int) answer.getChar(answer.limit() - 2)).isEqualTo(chosen.code());
        assertThat((answer.getInt(88) & multiChannel) != 0).isEqualTo(getsSeveral);
    }

    /** The refusal's message id has been used with that key on the first connection. */
    @Test
    void aGmacKeySignsNothingOnAnotherConnection() {
        RawClient first = connected()
                .negotiate(Dialect.SMB_3_1_1, Signing.AES_GMAC, Encryption.AES_128_GCM)
                .ready();
        RawClient second = connected().negotiate(Dialect.SMB_3_1_1, Signing.AES_GMAC, Encryption.AES_128_GCM);
        second.session = first.session;
        second.signer = first.signer;

        second.send(Requests.sessionSetup(NtlmClient.NEGOTIATE).put(66, (byte) 1));

        var answer = new RawClient.Answer(Fields.wrap(second.wire.receive().orElseThrow()));
        assertThat(answer.status()).isEqualTo(Status.NOT_SUPPORTED);
        assertThat(Fields.bytes(answer.bytes(), 48, Signer.SIGNATURE_BYTES)).containsOnly(0);
        assertThat(use(first)).isEqualTo(Status.SUCCESS);
    }

    @Test
    void aLeaseIsBrokenOnlyOnAConnectionThatHasLoggedOn() {
        RawClient client = negotiated();
        assertThat(served.breakLease(client.guid)).isFalse();
        client.ready();
        assertThat(served.breakLease(client.guid)).isTrue();
        assertThat(client.receive().bytes().getLong(24)).isEqualTo(-1);
    }

    @Test
    void theShareIsRefusedWhileTheVolumeHasAnObstacle() {
        RawClient client = ready();
        served.obstacle.set(Optional.of("the origin is too old"));
        assertThat(client.connect("\\\\server\\vol")).isEqualTo(Status.REQUEST_NOT_ACCEPTED);
        assertThat(client.connect("\\\\server\\other")).isEqualTo(Status.BAD_NETWORK_NAME);
        assertThat(client.connect("\\\\server\\ipc$")).isEqualTo(Status.SUCCESS);
    }
}
