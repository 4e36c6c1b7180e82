package io.flexcache.smb.logon;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.identity.map.NtHash;
import io.flexcache.volume.Bytes;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** NTLM's arithmetic, SPNEGO's protection of its list, and the throttle. */
class LogonTest {
    private static final HexFormat HEX = HexFormat.of();
    private static final InetAddress HOST = InetAddress.ofLiteral("192.0.2.1");

    private long now;
    private final FailedLogons failures = new FailedLogons(() -> now);

    /** MS-NLMP section 4.2.4. */
    @Test
    void ntlmV2GivesThePublishedKey() {
        byte[] response =
                HEX.parseHex("68cd0ab851e51c96aabc927bebef6a1c01010000000000000000000000000000aaaaaaaaaaaaaaaa00000000"
                        + "02000c0044006f006d00610069006e0001000c005300650072007600650072000000000000000000");
        byte[] nonce = HEX.parseHex("0123456789abcdef");
        assertThat(NtHash.of("Password")).isEqualTo(NtHash.parse("a4f49c406510bdcab6824ee7c30fd852"));
        assertThat(NtlmKeys.baseKey(NtHash.of("Password"), "User", "Domain", nonce, response))
                .contains(HEX.parseHex("8de40ccadbc14a82f15cb0ad0de95ca3"));
        assertThat(NtlmKeys.baseKey(NtHash.of("password"), "User", "Domain", nonce, response))
                .isEmpty();
    }

    /** It is done at its first token, and its signature is the message itself. */
    private static final class Trusting implements Mechanism {
        @Override
        public Step accept(byte[] token) {
            return new Step.Done(Bytes.EMPTY, new Account.Password("ann"), Bytes.EMPTY);
        }

        @Override
        public byte[] sign(byte[] message) {
            return message;
        }

        @Override
        public boolean verifies(byte[] message, byte[] signature) {
            return Arrays.equals(message, signature);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aClientWhoseFirstChoiceWasNotTakenMustSignItsList(boolean isSignatureRight) {
        var spnego =
                new Spnego(name -> name.equals(SpnegoTokens.NTLM) ? Optional.of(new Trusting()) : Optional.empty());
        // Kerberos and then NTLM, with no token.
        byte[] first =
                HEX.parseHex("602706062b0601050502a01d301ba019301706092a864886f712010202060a2b06010401823702020a");
        Bytes list = SpnegoTokens.parse(first).list();

        assertThat(spnego.accept(first)).isInstanceOf(Step.More.class);
        assertThat(spnego.accept(SpnegoTokens.answer(1, "", Bytes.of("token"), Bytes.EMPTY)
                        .toArray()))
                .isInstanceOf(Step.More.class);
        Bytes signature = isSignatureRight ? list : Bytes.of("a shorter list");
        assertThat(spnego.accept(
                        SpnegoTokens.answer(0, "", Bytes.EMPTY, signature).toArray()))
                .isInstanceOf(isSignatureRight ? Step.Done.class : Step.Denied.class);
    }

    @Test
    void aTokenNestedAsDeeplyAsItsSizeAllowsIsOnlyMalformed() {
        byte[] nested = HEX.parseHex("a180".repeat(32_000));
        assertThat(new Dialogue(_ -> Optional.empty()).accept(nested)).isEqualTo(new Step.Denied(Denial.MALFORMED, ""));
    }

    @Test
    void guessesAtANameAreSlowedOnlyFromTheirHost() {
        for (int i = 0; i < FailedLogons.FOR_NAME.failures(); i++) {
            assertThat(failures.allows(HOST, "ann")).isTrue();
            failures.failed(HOST, "ann");
        }
        assertThat(failures.allows(HOST, "ann")).isFalse();
        assertThat(failures.allows(HOST, "bob")).isTrue();
        assertThat(failures.allows(InetAddress.ofLiteral("192.0.2.2"), "ann")).isTrue();

        now += FailedLogons.FOR_NAME.period().toNanos();
        assertThat(failures.allows(HOST, "ann")).isTrue();
        failures.failed(HOST, "ann");
        assertThat(failures.allows(HOST, "ann")).isFalse();
    }

    @Test
    void aNetworkThatTriesManyNamesIsSlowedButForItsOwnUsers() {
        InetAddress host = Inet6Address.ofLiteral("2001:db8::ffff");
        failures.succeeded(host, "ann");
        for (int i = 0; i < FailedLogons.FOR_HOST.failures(); i++) {
            failures.failed(Inet6Address.ofLiteral("2001:db8::" + i), "name" + i);
        }
        assertThat(failures.allows(host, "bob")).isFalse();
        assertThat(failures.allows(host, "ann")).isTrue();
    }
}
