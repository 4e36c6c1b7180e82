package io.flexcache.nfs.security;

import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.volume.Bytes;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.function.Consumer;

/** RPC records on a plain socket, so that a test decides every byte. */
public final class Line implements AutoCloseable {
    public static final int NFS = 100_003;

    /** {@code status} is an accept_stat, or else an auth_stat. */
    public record Reply(int xid, boolean accepted, int status, Bytes verifier, XdrReader results) {
        String outcome() {
            return (accepted ? "accepted " : "denied ") + status;
        }
    }

    Socket socket;
    public int xid;

    public Line(InetSocketAddress server) throws IOException {
        socket = new Socket(server.getAddress(), server.getPort());
        socket.setTcpNoDelay(true);
        socket.setSoTimeout(20_000);
    }

    /** Up to the credential. */
    public XdrWriter header(XdrWriter out, int program, int version, int procedure) {
        return out.int32(++xid).int32(0).int32(2).int32(program).int32(version).int32(procedure);
    }

    byte[] call(int program, int version, int procedure, Credential credential, Consumer<XdrWriter> arguments) {
        return XdrWriter.encode(out -> {
            credential.encode(header(out, program, version, procedure));
            arguments.accept(out.int64(0));
        });
    }

    /** All in one write. */
    void send(byte[]... records) throws IOException {
        var all = new ByteArrayOutputStream();
        for (byte[] record : records) {
            all.write(ByteBuffer.allocate(4)
                    .putInt(Integer.MIN_VALUE | record.length)
                    .array());
            all.write(record);
        }
        all.writeTo(socket.getOutputStream());
    }

    byte[] record() throws IOException {
        var in = new DataInputStream(socket.getInputStream());
        return in.readNBytes(in.readInt() & Integer.MAX_VALUE);
    }

    static Reply parse(byte[] record) {
        XdrReader in = XdrReader.of(record);
        int xid = in.int32();
        in.int32();
        boolean accepted = !in.bool();
        in.int32();
        Bytes verifier = accepted ? in.bytes() : Bytes.EMPTY;
        return new Reply(xid, accepted, in.int32(), verifier, in);
    }

    public Reply exchange(byte[]... records) throws IOException {
        send(records);
        return parse(record());
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
