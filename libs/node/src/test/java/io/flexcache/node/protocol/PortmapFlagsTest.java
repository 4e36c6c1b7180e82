package io.flexcache.node.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.admin.text.Addresses;
import io.flexcache.nfs.portmap.PortmapOptions;
import io.flexcache.volume.UserError;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class PortmapFlagsTest {
    private static Optional<PortmapOptions> options(String nfs, String flags) {
        return CommandLine.populateCommand(new PortmapFlags(), flags.isEmpty() ? new String[0] : flags.split(" "))
                .options(Addresses.parse(nfs));
    }

    @Test
    void thereIsNoPortmapperUnlessAskedFor() {
        assertThat(options("0.0.0.0:2049", "")).isEmpty();
    }

    @Test
    void itMayListenOnAnyPortAndClientsAreStillSoughtAt111() {
        assertThat(options(
                        "0.0.0.0:2049",
                        "--portmap 0.0.0.0:7111 --mounted-as 10.96.0.7,fd00::7 --mounted-as files.example"))
                .contains(new PortmapOptions(
                        Addresses.parse("0.0.0.0:7111"), List.of("10.96.0.7", "fd00::7", "files.example"), 111));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--portmap 111 | HOST:PORT",
                "--portmap 0.0.0.0:111 | give both the same host",
                "--portmap 127.0.0.1:2049 | both name port 2049",
                "--mounted-as 10.96.0.7 | need --portmap",
                "--portmap 127.0.0.1:111 --mounted-as 10.96.0.7:2049 | without a port",
                "--portmap 127.0.0.1:111 --mounted-as files/vol | not a host's name",
                "--portmap 127.0.0.1:111 --mounted-as a,b,c,d,e,f,g,h,i | at most 8",
            })
    void aBadFlagIsRefusedWithItsCause(String flags, String cause) {
        assertThatThrownBy(() -> options("127.0.0.1:2049", flags))
                .isInstanceOf(UserError.class)
                .hasMessageContaining(cause);
    }
}
