package io.flexcache.nfs.export;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.volume.UserError;
import java.net.InetAddress;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExportTest {
    @Test
    void squashIsReadInAnyCaseAndABadOneIsNamed() {
        assertThat(Export.of("/vol", "Root", false, List.of()).squash()).isEqualTo(Export.Squash.ROOT);
        assertThatThrownBy(() -> Export.of("/vol", "some", false, List.of()))
                .isInstanceOf(UserError.class)
                .hasMessageContaining("\"some\"");
    }

    @ParameterizedTest
    @CsvSource({
        "10.0.0.0/9, 10.127.255.255, true",
        "10.0.0.0/9, 10.128.0.0, false",
        "0.0.0.0/0, 192.0.2.1, true",
        "192.0.2.1, 192.0.2.1, true",
        "192.0.2.1, 192.0.2.0, false",
        "fd00::/8, fd12::1, true",
        "fd00::/8, 192.0.2.1, false"
    })
    void networkHoldsExactlyItsAddresses(String network, String client, boolean inside) {
        assertThat(ClientNetwork.parse(network).contains(InetAddress.ofLiteral(client)))
                .isEqualTo(inside);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "localhost", "10.0.0.0/33", "10.0.0.0/-1", "10.0.0.0/"})
    void badNetworkIsNamed(String text) {
        assertThatThrownBy(() -> ClientNetwork.parse(text))
                .isInstanceOf(UserError.class)
                .hasMessageContaining("\"" + text + "\"");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "vol", "/a/../b"})
    void badJunctionPathIsNamed(String path) {
        assertThatThrownBy(() -> new Export(path, Export.Squash.NONE, 1, 1, false, List.of()))
                .isInstanceOf(UserError.class)
                .hasMessageContaining("\"" + path + "\"");
    }
}
