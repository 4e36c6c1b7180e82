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
import java.io.IOException;
import java.util.List;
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
}
