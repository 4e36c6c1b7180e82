package io.flexcache.peering.transport;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ServerChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The connections that have not shown an enrolled key. They are bounded in number, bytes and time beneath TLS, so no
 * layer above can be made to buffer more. Any thread may call it.
 */
final class Strangers {
    /** Two for each of 256 caches that dial at the same instant; any more dial again. */
    static final int MAX_CONNECTIONS = 512;

    /** A handshake with an enrolment takes under 3 KiB. */
    static final int MAX_BYTES = 16 << 10;

    private static final Duration MAX_STAY = Duration.ofSeconds(30);

    private record Ends(
            @Nullable SocketAddress local, @Nullable SocketAddress remote) {}

    /** Oldest first. */
    private final Map<Ends, Visit> visits = new LinkedHashMap<>();

    /** A listening channel whose connections all start as strangers. */
    ServerChannel newListener() {
        var listener = new NioServerSocketChannel();
        listener.pipeline().addLast(new ChannelInboundHandlerAdapter() {
            @Override
            public void channelRead(ChannelHandlerContext context, Object accepted) {
                var connection = (Channel) accepted;
                connection.pipeline().addFirst(new Visit(connection));
                context.fireChannelRead(accepted);
            }
        });
        return listener;
    }

    /** Lifts the bounds from a connection. */
    synchronized void admit(@Nullable SocketAddress local, @Nullable SocketAddress remote) {
        Visit visit = visits.remove(new Ends(local, remote));
        if (visit != null) {
            visit.admitted = true;
        }
    }

    /** The oldest from the busiest host makes way, so that strangers cannot keep caches out by staying. */
    private synchronized void enter(Visit visit) {
        visits.put(visit.ends, visit);
        if (visits.size() > MAX_CONNECTIONS) {
            Map<InetAddress, Long> byHost =
                    visits.values().stream().collect(Collectors.groupingBy(each -> each.host, Collectors.counting()));
            visits.values().stream()
                    .min(Comparator.comparingLong(each -> -byHost.getOrDefault(each.host, 0L)))
                    .ifPresent(this::dismiss);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It is closed either way.
    private synchronized void dismiss(Visit visit) {
        if (!visit.admitted) {
            visits.remove(visit.ends, visit);
            // From the pipeline's head, since gRPC would turn it into a graceful close and go on reading.
            requireNonNull(visit.head).close();
        }
    }

    private final class Visit extends ChannelInboundHandlerAdapter {
        private final Channel connection;
        private final Ends ends;
        private final InetAddress host;
        private volatile boolean admitted;
        private long bytes;
        private @Nullable Future<?> deadline;
        private @Nullable ChannelHandlerContext head;

        Visit(Channel connection) {
            this.connection = connection;
            ends = new Ends(connection.localAddress(), connection.remoteAddress());
            host = ((InetSocketAddress) requireNonNull(ends.remote)).getAddress();
        }

        @Override
        public void handlerAdded(ChannelHandlerContext context) {
            head = context;
        }

        @Override
        public void channelActive(ChannelHandlerContext context) {
            deadline = context.executor().schedule(() -> dismiss(this), MAX_STAY.toSeconds(), TimeUnit.SECONDS);
            enter(this);
            context.fireChannelActive();
        }

        @Override
        public void channelRead(ChannelHandlerContext context, Object read) {
            var buffer = (ByteBuf) read;
            bytes += buffer.readableBytes();
            if (!admitted && bytes > MAX_BYTES) {
                dismiss(this);
            }
            if (connection.isOpen()) {
                context.fireChannelRead(buffer);
            } else {
                buffer.release();
            }
        }

        @Override
        public void channelInactive(ChannelHandlerContext context) {
            if (deadline != null) {
                deadline.cancel(false);
            }
            dismiss(this);
            context.fireChannelInactive();
        }
    }
}
