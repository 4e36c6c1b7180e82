package io.flexcache.smb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.hierynomus.mssmb2.SMB2Dialect;
import com.hierynomus.smbj.SMBClient;
import com.hierynomus.smbj.SmbConfig;
import com.hierynomus.smbj.auth.AuthenticationContext;
import com.rapid7.client.dcerpc.mssrvs.ServerService;
import com.rapid7.client.dcerpc.mssrvs.dto.NetShareInfo0;
import com.rapid7.client.dcerpc.transport.SMBTransportFactories;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.drill.Requests;
import io.flexcache.smb.wire.Fields;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** smbj logs on through SPNEGO, and Rapid7's RPC client lists the shares. */
class BrowsingTest extends FrontTest {
    @ParameterizedTest
    @CsvSource({
        "SMB_2_0_2, false",
        "SMB_2_1, false",
        "SMB_3_0, true",
        "SMB_3_0_2, false",
        "SMB_3_1_1, false",
        "SMB_3_1_1, true"
    })
    void anotherProjectsClientListsTheShares(SMB2Dialect dialect, boolean encrypts) throws IOException {
        served.server.update(Served.policy(Served.USERS, true, encrypts));
        SmbConfig config = SmbConfig.builder()
                .withDialects(dialect)
                .withMultiProtocolNegotiate(true)
                .withSigningRequired(true)
                .withEncryptData(encrypts)
                .build();
        try (var client = new SMBClient(config)) {
            var session = client.connect("127.0.0.1", served.server.address().getPort())
                    .authenticate(new AuthenticationContext("ann", "secret".toCharArray(), "ELSEWHERE"));
            var service = new ServerService(SMBTransportFactories.SRVSVC.getTransport(session));

            for (List<? extends NetShareInfo0> shares : List.of(
                    service.getShares0(),
                    service.getShares1(),
                    service.getShares2(),
                    service.getShares501(),
                    service.getShares502())) {
                assertThat(shares).map(NetShareInfo0::getNetName).containsExactly("vol", "IPC$");
            }
            assertThat(service.getShare1("VOL").getRemark()).isEqualTo("FlexCache volume");
            assertThatThrownBy(() -> service.getShare1("other")).hasMessageContaining("0x00000906");
        }
    }

    /** The results of NetrServerGetInfo, which Rapid7's client lacks. */
    private ByteBuffer describeServer(int level) {
        RawClient client = ready();
        client.connect("\\\\server\\IPC$");
        long pipe = client.call(Requests.create("srvsvc")).bytes().getLong(128);
        String bind = "05000b03100000004800000001000000" + "b810b810000000000100000000000100"
                + "c84f324b7016d30112785a47bf6ee18803000000" + "045d888aeb1cc9119fe808002b10486002000000";
        String call = "05000003100000002000000002000000" + "0800000000001500" + "00000000%02x000000".formatted(level);
        assertThat(client.status(transceive(pipe, bind))).isEqualTo(Status.SUCCESS);
        ByteBuffer answer = client.call(transceive(pipe, call)).bytes();
        return Fields.slice(answer, 112 + 24, answer.getInt(100) - 24);
    }

    private static ByteBuffer transceive(long pipe, String hex) {
        return Requests.control(0x11_C017, HexFormat.of().parseHex(hex))
                .putLong(72, pipe)
                .putLong(80, pipe);
    }

    /** MS-SRVS sections 2.2.4.40 and 2.2.4.41. */
    @ParameterizedTest
    @CsvSource({"100, 16, 52", "101, 32, 100"})
    void theServerSaysWhatItIs(int level, int nameAt, int length) {
        ByteBuffer results = describeServer(level);
        assertThat(results.limit()).isEqualTo(length);
        assertThat(List.of(results.getInt(0), results.getInt(8), results.getInt(length - 4)))
                .containsExactly(level, 500, 0);
        assertThat(Fields.text(results, nameAt + 12, 2 * results.getInt(nameAt + 8)))
                .isEqualTo("FLEXCACHE\0");
    }

    @Test
    void aLevelThatTheServerLacksIsInvalid() {
        assertThat(Fields.bytes(describeServer(102), 0, 12)).containsExactly(102, 0, 0, 0, 0, 0, 0, 0, 124, 0, 0, 0);
    }
}
