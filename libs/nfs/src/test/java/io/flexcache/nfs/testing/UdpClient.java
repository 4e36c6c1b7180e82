package io.flexcache.nfs.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/** RPC over UDP, one call at a time. */
public final class UdpClient implements AutoCloseable {
    private static final int PATIENCE_MILLIS = 30_000;

    private final DatagramSocket socket;
    private int xid;

    public UdpClient(String from, InetSocketAddress server) throws IOException {
        socket = new DatagramSocket(new InetSocketAddress(from, 0));
        socket.connect(server);
        socket.setSoTimeout(PATIENCE_MILLIS);
    }

    public void send(byte[] bytes) throws IOException {
        socket.send(new DatagramPacket(bytes, bytes.length));
    }

    public void send(int program, int version, int procedure, Credential credential, Consumer<XdrWriter> arguments)
            throws IOException {
        send(XdrWriter.encode(out -> {
            credential.encode(out.int32(++xid)
                    .int32(0)
                    .int32(2)
                    .int32(program)
                    .int32(version)
                    .int32(procedure));
            arguments.accept(out.int32(Credential.AUTH_NONE).int32(0));
        }));
    }

    /** The next reply, which must be to this call, from the status with which it was accepted. */
    public XdrReader call(int program, int version, int procedure, Credential credential, Consumer<XdrWriter> arguments)
            throws IOException {
        send(program, version, procedure, credential, arguments);
        var packet = new DatagramPacket(new byte[8192], 8192);
        socket.receive(packet);
        XdrReader in = XdrReader.of(Arrays.copyOf(packet.getData(), packet.getLength()));
        assertThat(List.of(in.int32(), in.int32(), in.int32(), in.int32(), in.int32()))
                .containsExactly(xid, 1, 0, Credential.AUTH_NONE, 0);
        return in;
    }

    @Override
    public void close() {
        socket.close();
    }
}
