package io.flexcache.nfs.rpc;

import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;

/** One request and its reply in the making. It belongs to the event loop. */
public final class Call {
    private final Connection connection;
    private final int xid;
    private final int procedure;
    private final Credential credential;
    private final ByteBuf record;
    private final XdrReader arguments;
    private final XdrWriter reply;
    private int lentBytes;

    Call(Connection connection, int xid, int procedure, Credential credential, ByteBuf record, XdrWriter reply) {
        this.connection = connection;
        this.xid = xid;
        this.procedure = procedure;
        this.credential = credential;
        this.record = record;
        this.arguments = new XdrReader(record);
        this.reply = reply;
    }

    public Connection connection() {
        return connection;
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
        connection.hold(held);
        lentBytes += held;
        return reply.lend(gap, held);
    }

    /** How much of this the reply may gain, which is less while the server's memory is full. */
    public int affordable(int bytes) {
        return connection.affordable(bytes);
    }

    int lentBytes() {
        return lentBytes;
    }

    int xid() {
        return xid;
    }

    ByteBuffer head(int limit) {
        return record.nioBuffer(0, Math.min(limit, requestBytes()));
    }
}
