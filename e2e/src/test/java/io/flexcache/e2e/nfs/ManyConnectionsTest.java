package io.flexcache.e2e.nfs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.management.UnixOperatingSystemMXBean;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.v3.Nfs3Program;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ManyConnectionsTest {
    private static final int LIMIT = 10_000;

    private static final byte[] PING = XdrWriter.encode(out -> out.int32(Integer.MIN_VALUE | 40)
            .int32(1)
            .int32(0)
            .int32(2)
            .int32(Nfs3Program.NUMBER)
            .int32(3)
            .zeros(20));

    @Test
    void aSmallNodeServesTenThousandAndSaysWhyItClosesTheNext(@TempDir Path folder) throws IOException {
        assumeTrue(ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
                && unix.getMaxFileDescriptorCount() > LIMIT + 4096);
        List<Socket> sockets = new ArrayList<>();
        try (NodeProcess origin = NodeProcess.origin(folder)
                .javaOptions("-Xmx192m -XX:MaxDirectMemorySize=128m -XX:+UseSerialGC")
                .start()) {
            for (int i = 0; i < LIMIT; i++) {
                Socket socket = connect(origin, sockets);
                socket.getOutputStream().write(PING);
                assertThat(socket.getInputStream().readNBytes(28)).hasSize(28);
            }

            assertThat(connect(origin, sockets).getInputStream().read()).isEqualTo(-1);
            assertThat(origin.log()).contains("Refused an NFS connection from 127.0.0.1: 10000 connections are open");
        } finally {
            for (Socket socket : sockets) {
                socket.close();
            }
        }
    }

    private static Socket connect(NodeProcess node, List<Socket> sockets) throws IOException {
        var socket =
                new Socket(node.nfsAddress().getAddress(), node.nfsAddress().getPort());
        sockets.add(socket);
        socket.setSoTimeout(60_000);
        return socket;
    }
}
