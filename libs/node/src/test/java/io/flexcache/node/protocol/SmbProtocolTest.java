package io.flexcache.node.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.Role;
import io.flexcache.admin.settings.Settings;
import io.flexcache.smb.session.Policy;
import io.flexcache.volume.Caller;
import io.flexcache.volume.loop.Rates;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SmbProtocolTest {
    @ParameterizedTest
    @CsvSource({
        "'sys,krb5p', true, false, false",
        "krb5, false, false, false",
        "'krb5i,krb5p', false, true, false",
        "krb5p, false, true, true"
    })
    void smbIsNoWayRoundTheSettingSecurity(String security, boolean passwords, boolean signs, boolean encrypts) {
        Policy policy = SmbProtocol.policy(
                Settings.defaults(Role.CACHE).with(Map.of("security", security, "smbSigning", "Offered")));
        assertThat(List.of(policy.admission().passwords(), policy.requiresSigning(), policy.requiresEncryption()))
                .containsExactly(passwords, signs, encrypts);
    }

    @Test
    void byDefaultSigningIsRequiredAndGuestsAreRefused() {
        Policy policy = SmbProtocol.policy(Settings.defaults(Role.CACHE));
        assertThat(policy.requiresSigning()).isTrue();
        assertThat(policy.admission().guests()).isFalse();
    }

    @Test
    void smbWaitsForWhatNfsHasSpent() {
        var rates = new Rates();
        rates.set(0, 1000);
        assertThat(rates.bytes().turn(Caller.ROOT, 1_000_000)).isDone();
        CompletableFuture<Void> turn = new SmbLimits(rates).transfer(Caller.ROOT, 1);
        assertThat(turn).isNotDone();
        rates.set(0, 0);
        assertThat(turn).succeedsWithin(Duration.ofSeconds(10));
    }
}
