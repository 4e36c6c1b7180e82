package io.flexcache.nfs.rpc;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;
import io.netty.util.AttributeKey;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.ClosedChannelException;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.logging.Level;
import java.util.logging.Logger;
import javax.net.ssl.SSLException;

/**
 * One TCP connection, which carries calls both ways. It stops reading while its calls are too many or hold too much
 * memory, so a client that sends faster than it is served, or does not read, slows only itself. Any thread may use the
 * public methods, and the rest belongs to the connection's own network thread.
 */
public final class Connection extends ChannelInboundHandlerAdapter {
    /** The address that an accepted connection's client has dialled. */
    static final AttributeKey<InetAddress> DIALLED = AttributeKey.valueOf(Connection.class, "dialled");

    static final int MAX_CALLS = 256;
    static final int MAX_HELD_BYTES = 32 << 20;

    private static final Logger LOG = Logger.getLogger(Connection.class.getName());
    private static final int READ_BYTES = CallMemory.SMALL_BYTES;
    private static final int READS_PER_TURN = 16;
    private static final int STALL_CHECK_SECONDS = 60;

    private final Channel channel;
    private final InetAddress peer;
    private final Dispatcher dispatcher;
    private final ProtocolLoop loop;
    private final CallMemory memory;
    private final Tls tls;
    private final RecordClaim claim;
    private final RecordReader records;
    private final Queue<ByteBuf> unread = new ArrayDeque<>();
    private final Map<Integer, CompletableFuture<XdrReader>> awaited = new ConcurrentHashMap<>();
    private final CompletableFuture<Void> closed = new CompletableFuture<>();
    private int calls;
    private int unanswered;
    private final AtomicLong heldBytes = new AtomicLong();
    private volatile boolean backedUp;
    private volatile boolean encrypted;
    private boolean draining;
    private boolean progressed;

    /** Without TLS. */
    Connection(Channel channel, InetAddress peer, Dispatcher dispatcher, ProtocolLoop loop, CallMemory memory) {
        this(channel, peer, dispatcher, loop, memory, Tls.NONE);
    }

    Connection(
            Channel channel, InetAddress peer, Dispatcher dispatcher, ProtocolLoop loop, CallMemory memory, Tls tls) {
        this.tls = tls;
        this.channel = channel;
        this.peer = peer;
        this.loop = loop;
        this.memory = memory;
        this.dispatcher = dispatcher;
        this.records = new RecordReader(channel.alloc(), this::isAdmitted);
        this.claim = new RecordClaim(memory, channel.eventLoop(), new ClaimHolder());
        channel.config().setRecvByteBufAllocator(new InPlaceAllocator());
        channel.pipeline().addLast(this);
    }

    public InetAddress peer() {
        return peer;
    }

    /** This end's address, while the connection is open. */
    public InetAddress local() {
        return Objects.requireNonNullElseGet(
                channel.attr(DIALLED).get(), () -> ((InetSocketAddress) channel.localAddress()).getAddress());
    }

    private boolean isAdmitted() {
        return dispatcher.admits(peer());
    }

    /** Whether all that is read from now on has come through TLS. */
    public boolean isEncrypted() {
        return encrypted;
    }

    public boolean isOpen() {
        return channel.isActive();
    }

    /** Whether what the client has sent lies unread behind calls that the server has yet to answer. */
    public boolean isBackedUp() {
        return backedUp;
    }

    /** Completes on the connection's own thread. */
    public CompletableFuture<Void> closed() {
        return closed;
    }

    public void close() {
        var _ = channel.close();
    }

    /** What an outgoing call asks for, and as whom. */
    public record Header(int xid, int program, int version, int procedure, Credential credential) {}

    /** Calls the other end. The future fails if the call is refused or the connection closes; it has no time limit. */
    public CompletableFuture<XdrReader> call(Header header, Consumer<XdrWriter> arguments) {
        ByteBuf record = Unpooled.buffer();
        var out = new XdrWriter(record)
                .int32(0)
                .int32(header.xid())
                .int32(Dispatcher.CALL)
                .int32(Dispatcher.RPC_VERSION);
        header.credential()
                .encode(out.int32(header.program()).int32(header.version()).int32(header.procedure()));
        arguments.accept(out.int32(Credential.AUTH_NONE).int32(0));
        var reply = new CompletableFuture<XdrReader>();
        awaited.put(header.xid(), reply);
        var _ = reply.whenComplete((_, _) -> awaited.remove(header.xid(), reply));
        send(record).addListener(sent -> {
            if (!sent.isSuccess()) {
                loop.run(() -> reply.completeExceptionally(sent.cause()));
            }
        });
        return reply;
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
        var check = context.executor()
                .scheduleWithFixedDelay(
                        this::closeIfStalled, STALL_CHECK_SECONDS, STALL_CHECK_SECONDS, TimeUnit.SECONDS);
        var _ = closed.thenRun(() -> check.cancel(false));
    }

    /** A client that takes no replies is left alone while others can do without its memory. */
    private void closeIfStalled() {
        boolean halfSent = records.isInsideRecord() && calls == 0 && !claim.isWaiting();
        boolean notReading = calls > unanswered && memory.isFull();
        if (!progressed && (halfSent || notReading)) {
            close();
        }
        progressed = !records.isInsideRecord() && calls == unanswered;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        progressed = true;
        unread.add((ByteBuf) message);
        drain();
    }

    private void drain() {
        if (draining) {
            return;
        }
        draining = true;
        try {
            while (!unread.isEmpty() && !claim.isWaiting() && hasRoom() && channel.isOpen()) {
                ByteBuf record = records.next(unread.element());
                if (!unread.element().isReadable()) {
                    unread.remove().release();
                }
                if (record == null) {
                    claim.ask(records.wantedBytes());
                } else {
                    accept(record);
                }
            }
            channel.config().setAutoRead(unread.isEmpty() && !claim.isWaiting());
            backedUp = claim.isWaiting() || (unanswered > 0 && !unread.isEmpty());
        } catch (XdrException malformed) {
            LOG.fine(() -> "Closing the connection from " + peer() + ": " + malformed.getMessage());
            close();
        } finally {
            draining = false;
        }
    }

    /** One call is always let in, so that no connection can starve another. */
    private boolean hasRoom() {
        return calls == 0
                || (calls < MAX_CALLS && heldBytes.get() < MAX_HELD_BYTES && !memory.isScarce() && isAdmitted());
    }

    private void accept(ByteBuf record) {
        try {
            var in = new XdrReader(record);
            int xid = in.int32();
            if (in.choice(2) == Dispatcher.CALL) {
                serve(xid, record);
            } else {
                XdrReader answer = XdrReader.of(in.fixed(in.remaining()));
                loop.run(() -> deliver(xid, answer));
            }
        } finally {
            record.release();
            claim.end();
        }
    }

    private void serve(int xid, ByteBuf record) {
        CallHeader header = CallHeader.decode(record);
        if (header.flavor() == Credential.AUTH_TLS
                && header.procedure() == 0
                && !encrypted
                && isAdmitted()
                && startTls(xid)) {
            return;
        }
        Verdict verdict = dispatcher.judge(header, record, peer);
        if (verdict instanceof Verdict.Drop) {
            return;
        }
        ByteBuf reply = channel.alloc().directBuffer(512);
        var call =
                new Call(this, peer, xid, header.procedure(), verdict, record.retain(), new XdrWriter(reply).int32(0));
        calls++;
        unanswered++;
        hold(call.requestBytes());
        loop.run(() -> {
            // The reply is sent outside the loop, since that is most of what a call costs.
            var _ = dispatcher
                    .dispatch(header, verdict, call)
                    .whenComplete((keepOpen, _) -> channel.eventLoop()
                            .execute(() -> answer(call, record, reply, Boolean.TRUE.equals(keepOpen))));
        });
    }

    /** Says whether the server has TLS. What came in plain text must never pass for what came through it. */
    private boolean startTls(int xid) {
        Optional<ChannelHandler> offered = tls.handler(channel.alloc());
        if (offered.isEmpty()) {
            return false;
        }
        if (unanswered > 0 || !unread.isEmpty()) {
            throw new XdrException("The client asked for TLS among other calls");
        }
        ByteBuf reply = Unpooled.buffer();
        Dispatcher.agreeToTls(new XdrWriter(reply).int32(0), xid);
        var _ = send(reply);
        encrypted = true;
        channel.pipeline().addFirst(offered.get());
        return true;
    }

    private void answer(Call call, ByteBuf record, ByteBuf reply, boolean keepOpen) {
        call.finishResults();
        int unlent = Math.max(0, reply.writerIndex() - call.lentBytes());
        hold(unlent - call.requestBytes());
        record.release();
        unanswered--;
        backedUp &= claim.isWaiting() || unanswered > 0;
        send(reply).addListener(_ -> {
            calls--;
            progressed = true;
            hold(-unlent - call.lentBytes());
            if (keepOpen) {
                drain();
            } else {
                close();
            }
        });
    }

    private void deliver(int xid, XdrReader in) {
        CompletableFuture<XdrReader> reply = awaited.get(xid);
        if (reply == null) {
            return;
        }
        boolean accepted = !in.bool();
        if (accepted) {
            in.int32();
            in.opaque(Credential.MAX_BYTES);
        }
        int status = in.int32();
        if (accepted && status == Dispatcher.SUCCESS) {
            reply.complete(in);
        } else {
            reply.completeExceptionally(new RpcRefusal(accepted, status));
        }
    }

    private ChannelFuture send(ByteBuf record) {
        return channel.writeAndFlush(record.setInt(0, Integer.MIN_VALUE | (record.writerIndex() - Integer.BYTES)));
    }

    void hold(int bytes) {
        heldBytes.addAndGet(bytes);
        memory.hold(bytes);
    }

    /** How much of this a reply may have now. Any thread may call it. */
    int affordable(int bytes) {
        return memory.isFull() ? Math.min(bytes, CallMemory.SMALL_BYTES) : bytes;
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        records.release();
        unread.forEach(ByteBuf::release);
        unread.clear();
        claim.end();
        backedUp = false;
        loop.run(() -> awaited.values().forEach(reply -> reply.completeExceptionally(new ClosedChannelException())));
        closed.complete(null);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (cause.getCause() instanceof SSLException refused) {
            tls.failed(peer, refused);
        } else {
            LOG.log(
                    cause instanceof IOException ? Level.FINE : Level.WARNING,
                    cause,
                    () -> "Closing the connection from " + peer());
        }
        close();
    }

    private final class ClaimHolder implements RecordClaim.Holder {
        @Override
        public void granted() {
            records.expand();
        }

        @Override
        public void resume() {
            progressed = true;
            drain();
        }

        /** Input that lies unread is the server's delay, and not the client's. */
        @Override
        public void inTheWay() {
            if (unread.isEmpty()) {
                LOG.fine(() ->
                        "Closing the connection from " + peer() + ": others need the memory of its half-sent record");
                close();
            }
        }
    }

    private final class InPlaceAllocator extends DefaultMaxMessagesRecvByteBufAllocator {
        InPlaceAllocator() {
            super(READS_PER_TURN);
        }

        @Override
        public MaxMessageHandle newHandle() {
            return new MaxMessageHandle() {
                @Override
                public int guess() {
                    return READ_BYTES;
                }

                @Override
                public ByteBuf allocate(ByteBufAllocator allocator) {
                    ByteBuf inPlace = unread.isEmpty() && !encrypted ? records.lend() : null;
                    return inPlace != null ? inPlace : super.allocate(allocator);
                }
            };
        }
    }
}
