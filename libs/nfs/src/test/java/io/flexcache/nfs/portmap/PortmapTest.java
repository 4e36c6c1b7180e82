package io.flexcache.nfs.portmap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.nfs.NfsServer;
import io.flexcache.nfs.export.Export;
import io.flexcache.nfs.export.NfsObserver;
import io.flexcache.nfs.nlm.NlmProgram;
import io.flexcache.nfs.nlm.StatusProgram;
import io.flexcache.nfs.rpc.Connection;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.Tls;
import io.flexcache.nfs.rpc.Verdict;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.testing.NlmClient;
import io.flexcache.nfs.testing.PortmappedTest;
import io.flexcache.nfs.testing.UdpClient;
import io.flexcache.nfs.v3.MountProgram;
import io.flexcache.nfs.v3.Nfs3Program;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PortmapTest extends PortmappedTest {
    private static final int SET = 1;
    private static final int UNSET = 2;
    private static final int CALLIT = 5;
    private static final int GETVERSADDR = 9;
    private static final int INDIRECT = 10;
    private static final int GETADDRLIST = 11;
    private static final int SYSTEM_ERR = 5;
    private static final Credential NONE = new Credential.None();

    private InetSocketAddress portmapper() {
        return server.portmapAddress().orElseThrow();
    }

    private XdrReader call(int version, int procedure, Consumer<XdrWriter> arguments) {
        return clients.dial(portmapper(), List.of())
                .join()
                .call(new Connection.Header(1, PortmapProgram.NUMBER, version, procedure, NONE), arguments)
                .join();
    }

    private static Consumer<XdrWriter> mapping(int program, int version, int protocol) {
        return out -> out.int32(program).int32(version).int32(protocol).int32(0);
    }

    private int port(int program, int version, int protocol) {
        return call(2, PortmapProgram.FIND, mapping(program, version, protocol)).int32();
    }

    private static Consumer<XdrWriter> binding(int program, int version, String netId, String hint) {
        return out ->
                out.int32(program).int32(version).string(netId).string(hint).string("");
    }

    private String at(String host) {
        int port = server.address().getPort();
        return host + "." + port / 256 + "." + port % 256;
    }

    @Test
    void everyProgramIsAtNfssPortAndNfsItselfOnlyOverTcp() {
        int nfs = server.address().getPort();
        XdrReader dump = call(2, PortmapProgram.DUMP, _ -> {});
        var listed = new ArrayList<String>();
        while (dump.bool()) {
            listed.add(dump.int32() + "/" + dump.int32() + (dump.int32() == Mapping.TCP ? " tcp " : " udp ")
                    + dump.int32());
        }
        assertThat(listed)
                .contains("100000/2 udp 111", "100000/4 tcp 111")
                .filteredOn(each -> !each.startsWith("100000"))
                .map(each -> each.replace(" " + nfs, ""))
                .containsExactlyInAnyOrder(
                        "100003/3 tcp",
                        "100003/4 tcp",
                        "100005/3 tcp",
                        "100021/4 tcp",
                        "100021/4 udp",
                        "100024/1 tcp",
                        "100024/1 udp",
                        "100011/1 tcp",
                        "100011/1 udp",
                        "100011/2 tcp",
                        "100011/2 udp");
        assertThat(port(NlmProgram.NUMBER, 4, Mapping.UDP)).isEqualTo(nfs);
        assertThat(port(MountProgram.NUMBER, 1, Mapping.TCP)).isEqualTo(nfs);
        assertThat(port(Nfs3Program.NUMBER, 3, Mapping.UDP)).isZero();
        assertThat(port(1, 1, Mapping.TCP)).isZero();
    }

    @ParameterizedTest
    @CsvSource({
        "3, tcp, '', 127.0.0.5",
        "4, tcp, 10.96.0.7.0.111, 10.96.0.7",
        "4, tcp6, fd00::7.0.111, fd00:0:0:0:0:0:0:7",
        "3, '', 0.0.0.0.0.111, 127.0.0.5",
        "3, tcp, files.example.0.111, 127.0.0.5",
    })
    void addressHasTheHostThatTheClientSaysItReached(int version, String netId, String hint, String host) {
        XdrReader reply = call(version, PortmapProgram.FIND, binding(Nfs3Program.NUMBER, 3, netId, hint));
        assertThat(reply.bytes().toString()).isEqualTo(at(host));
    }

    @Test
    void versionFourListsTransportsAndCanInsistOnAVersion() {
        assertThat(call(4, GETVERSADDR, binding(NlmProgram.NUMBER, 1, "tcp", ""))
                        .bytes())
                .isEqualTo(Bytes.EMPTY);
        assertThat(call(4, PortmapProgram.FIND, binding(NlmProgram.NUMBER, 4, "rdma", ""))
                        .bytes())
                .isEqualTo(Bytes.EMPTY);

        XdrReader list = call(4, GETADDRLIST, binding(NlmProgram.NUMBER, 4, "tcp", ""));
        var entries = new ArrayList<String>();
        while (list.bool()) {
            entries.add(
                    "%s %s %d %s %s".formatted(list.bytes(), list.bytes(), list.int32(), list.bytes(), list.bytes()));
        }
        assertThat(entries).containsExactly(at("127.0.0.5") + " tcp 3 inet tcp", at("127.0.0.5") + " udp 1 inet udp");
    }

    @Test
    void nobodyCanChangeTheTableOrHaveACallForwarded() {
        assertThat(call(2, SET, mapping(1, 1, Mapping.TCP)).bool()).isFalse();
        assertThat(call(2, UNSET, mapping(Nfs3Program.NUMBER, 3, Mapping.TCP)).bool())
                .isFalse();
        assertThat(port(Nfs3Program.NUMBER, 3, Mapping.TCP)).isPositive();
        for (int version = 2; version <= 4; version++) {
            for (int procedure : List.of(CALLIT, INDIRECT)) {
                int asked = version;
                assertThatThrownBy(() -> call(asked, procedure, _ -> {})).hasMessageContaining("PROC_UNAVAIL");
            }
        }
    }

    @Test
    void udpFindsAPortButGivesNoLargeReplyAndOutlastsRubbish() throws IOException {
        try (var udp = new UdpClient("127.0.0.2", portmapper())) {
            udp.send(new byte[3]);
            udp.send(new byte[20]);
            XdrReader found = udp.call(
                    PortmapProgram.NUMBER, 2, PortmapProgram.FIND, NONE, mapping(StatusProgram.NUMBER, 1, Mapping.UDP));
            assertThat(List.of(found.int32(), found.int32()))
                    .containsExactly(0, server.address().getPort());

            XdrReader dump = udp.call(PortmapProgram.NUMBER, 2, PortmapProgram.DUMP, NONE, _ -> {});
            assertThat(List.of(dump.int32(), dump.remaining())).containsExactly(SYSTEM_ERR, 0);
        }
    }

    @Test
    void strangersDatagramGetsNoReplyAtAll() throws IOException {
        try (var stranger = new UdpClient("127.0.0.2", portmapper());
                var friend = new UdpClient("127.0.0.3", portmapper())) {
            allowOnly("127.0.0.3/32");
            stranger.send(PortmapProgram.NUMBER, 2, 0, NONE, _ -> {});
            friend.call(PortmapProgram.NUMBER, 2, 0, NONE, _ -> {});

            allowOnly("127.0.0.0/8");
            assertThat(stranger.call(PortmapProgram.NUMBER, 2, 0, NONE, _ -> {}).int32())
                    .isZero();
        }
    }

    @Test
    void takenPortIsReportedWithItsFlag() {
        var options = Optional.of(new PortmapOptions(portmapper(), List.of(), east.portmapPort));
        assertThatThrownBy(() -> NfsServer.start(
                        volume,
                        ANY_PORT,
                        Export.DEFAULT,
                        NfsObserver.NONE,
                        LEASE,
                        options,
                        Verdict.Judge.NONE,
                        Tls.NONE))
                .isInstanceOf(UserError.class)
                .hasMessageContainingAll(
                        "portmapper on 127.0.0.5:" + portmapper().getPort(), "in use", "--portmap");
    }

    @Test
    void withoutAPortmapperThereIsNoLockManager() {
        try (var plain = NfsServer.start(volume, ANY_PORT, Export.DEFAULT, NfsObserver.NONE)) {
            var client = new NlmClient(clients.dial(plain.address(), List.of()).join(), handles, "a", file);
            assertThatThrownBy(() -> client.lock(0, 0)).hasMessageContaining("PROG_UNAVAIL");
            assertThat(plain.portmapAddress()).isEmpty();
        }
    }
}
