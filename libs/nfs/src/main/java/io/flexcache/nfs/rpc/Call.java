package io.flexcache.nfs.rpc;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** One request and its reply in the making. It belongs to the event loop. */
public final class Call {
    private final @Nullable Connection connection;
    private final InetAddress peer;
    private final int xid;
    private final int procedure;
    private final Credential credential;
    private final ByteBuf record;
    private final XdrReader arguments;
    private final XdrWriter reply;
    private final int argumentsAt;
    private int lentBytes;
    private Envelope envelope = Envelope.PLAIN;
    private int resultsAt;

    /** A call that came as a datagram has no connection. */
    Call(
            @Nullable Connection connection,
            InetAddress peer,
            int xid,
            int procedure,
            Verdict verdict,
            ByteBuf record,
            XdrWriter reply) {
        this.connection = connection;
        this.peer = peer;
        this.xid = xid;
        this.procedure = procedure;
        this.credential = verdict instanceof Verdict.Pass pass ? pass.credential() : new Credential.None();
        this.argumentsAt = record.readerIndex();
        this.record = record;
        this.arguments = new XdrReader(record);
        this.reply = reply;
    }

    /** Only for programs that are not served over UDP. */
    public Connection connection() {
        return requireNonNull(connection);
    }

    public InetAddress peer() {
        return peer;
    }

    public boolean isDatagram() {
        return connection == null;
    }

    public boolean isOverTls() {
        return connection != null && connection.isEncrypted();
    }

    public int procedure() {
        return procedure;
    }

    public Credential credential() {
        return credential;
    }

    public XdrReader arguments() {
        return arguments;
    }

    public XdrWriter reply() {
        return reply;
    }

    /** The request's size, with its RPC header. */
    public int requestBytes() {
        return record.writerIndex();
    }

    /** The reply's size so far, with its RPC header. */
    public int replyBytes() {
        return reply.position() - Integer.BYTES;
    }

    /** The reply's place for bulk data, which is shorter than asked while the server's memory is full; see {@link XdrWriter#lend}. */
    public ByteBuffer lendReply(int gap, int length) {
        int held = affordable(length);
        connection().hold(held);
        lentBytes += held;
        return reply.lend(gap, held);
    }

    /** How much of this the reply may gain, which is less while the server's memory is full. */
    public int affordable(int bytes) {
        return connection().affordable(bytes);
    }

    int lentBytes() {
        return lentBytes;
    }

    int xid() {
        return xid;
    }

    int argumentBytes() {
        return requestBytes() - argumentsAt;
    }

    ByteBuffer firstArguments(int limit) {
        return record.nioBuffer(argumentsAt, Math.min(limit, argumentBytes()));
    }

    void beginResults(Envelope around) {
        envelope = around;
        resultsAt = reply.position();
        around.open(reply);
    }

    void dropResults() {
        envelope = Envelope.PLAIN;
    }

    /** For the network thread, once the program has finished. */
    void finishResults() {
        envelope.close(reply, resultsAt);
    }
}
