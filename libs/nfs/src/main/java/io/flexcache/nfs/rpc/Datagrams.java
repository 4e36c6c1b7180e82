package io.flexcache.nfs.rpc;

import io.flexcache.net.Relayed;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramPacket;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.logging.Level;
import java.util.logging.Logger;

/**
 * One UDP socket's calls. What it cannot take it drops, since a client sends again. A sender's address may be forged, so
 * strangers get no reply, and nobody gets a large one. It belongs to the socket's network thread.
 */
final class Datagrams extends SimpleChannelInboundHandler<DatagramPacket> {
    /** The rest of a longer datagram is cut off. */
    static final int MAX_BYTES = 8 << 10;

    static final int MAX_CALLS = 1024;

    /** A reply that would be more than so many times its request becomes SYSTEM_ERR. */
    static final int MAX_GROWTH = 2;

    private static final Logger LOG = Logger.getLogger(Datagrams.class.getName());
    private static final int REPLY = 1;
    private static final int ACCEPTED = 0;
    private static final int SYSTEM_ERR = 5;

    private final Dispatcher dispatcher;
    private final ProtocolLoop loop;
    private int calls;

    Datagrams(Dispatcher dispatcher, ProtocolLoop loop) {
        this.dispatcher = dispatcher;
        this.loop = loop;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
        InetSocketAddress sender = packet.sender();
        InetAddress client = Relayed.UDP.take(sender, packet.recipient()).client();
        if (calls >= MAX_CALLS || !dispatcher.admits(client)) {
            return;
        }
        try {
            serve(context.channel(), sender, client, Unpooled.copiedBuffer(packet.content()));
        } catch (XdrException malformed) {
            LOG.fine(() -> "Dropping a datagram from " + sender + ": " + malformed.getMessage());
        }
    }

    private void serve(Channel channel, InetSocketAddress sender, InetAddress client, ByteBuf record) {
        var in = new XdrReader(record);
        int xid = in.int32();
        if (in.int32() != Dispatcher.CALL) {
            return;
        }
        CallHeader header = CallHeader.decode(record);
        Verdict verdict = dispatcher.judge(header, record, client);
        ByteBuf reply = Unpooled.buffer();
        // A reply begins with the place for TCP's record mark, which is not sent here.
        var out = new XdrWriter(reply).int32(0);
        var call = new Call(null, client, xid, header.procedure(), verdict, record, out);
        calls++;
        loop.run(() -> {
            var _ = dispatcher
                    .dispatch(header, verdict, call)
                    .whenComplete((_, _) -> channel.eventLoop().execute(() -> answer(channel, sender, call, reply)));
        });
    }

    private void answer(Channel channel, InetSocketAddress sender, Call call, ByteBuf reply) {
        calls--;
        if (call.replyBytes() > MAX_GROWTH * call.requestBytes()) {
            XdrWriter out = call.reply().rewind(Integer.BYTES).int32(call.xid());
            out.int32(REPLY).int32(ACCEPTED).int32(Credential.AUTH_NONE).int32(0);
            out.int32(SYSTEM_ERR);
        }
        if (channel.isWritable()) {
            var _ = channel.writeAndFlush(new DatagramPacket(reply.skipBytes(Integer.BYTES), sender));
        }
    }

    /** The socket serves everyone, so it stays open. */
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        LOG.log(cause instanceof IOException ? Level.FINE : Level.WARNING, "A datagram was lost", cause);
    }
}
