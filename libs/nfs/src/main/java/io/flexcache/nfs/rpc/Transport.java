package io.flexcache.nfs.rpc;

import io.flexcache.net.Network;
import io.flexcache.net.Relayed;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Sockets, their threads, and the one event loop that serves their calls. It uses epoll where there is one, else NIO. Any thread may call it. */
public final class Transport implements AutoCloseable {

    public static final int MAX_RECORD_BYTES = RecordReader.MAX_RECORD_BYTES;

    private static final int CONNECT_TIMEOUT_MILLIS = 5000;

    private final EventLoopGroup group;
    private final ProtocolLoop loop;
    private final Door door = new Door();
    private final CallMemory memory = new CallMemory();

    public Transport(String threadName) {
        this(threadName, 1);
    }

    public Transport(String threadName, int count) {
        group = Network.threads(threadName, count);
        loop = new ProtocolLoop(group.next());
    }

    public ProtocolLoop loop() {
        return loop;
    }

    /** Those that clients made, and that are still open. */
    public int connections() {
        return door.connections();
    }

    /** The same result, delivered on the event loop. */
    public <T extends @Nullable Object> CompletableFuture<T> onLoop(CompletableFuture<T> future) {
        if (future.isDone()) {
            return future;
        }
        var delivered = new CompletableFuture<T>();
        var _ = future.whenCompleteAsync(
                (value, thrown) -> {
                    if (thrown == null) {
                        delivered.complete(value);
                    } else {
                        delivered.completeExceptionally(thrown);
                    }
                },
                loop.here());
        return delivered;
    }

    /** Serves the programs to the clients that are admitted, and gives the address that was bound. */
    public InetSocketAddress listen(InetSocketAddress address, List<Program> programs, Predicate<InetAddress> admits)
            throws IOException {
        return listen(address, programs, admits, Verdict.Judge.NONE, Tls.NONE);
    }

    /** The same, with RPCSEC_GSS and TLS. */
    public InetSocketAddress listen(
            InetSocketAddress address,
            List<Program> programs,
            Predicate<InetAddress> admits,
            Verdict.Judge gss,
            Tls tls)
            throws IOException {
        var dispatcher = new Dispatcher(programs, admits, gss);
        ChannelFuture bound = new ServerBootstrap()
                .group(group)
                .channel(Network.EPOLL ? EpollServerSocketChannel.class : NioServerSocketChannel.class)
                .option(ChannelOption.SO_REUSEADDR, true)
                .childOption(ChannelOption.ALLOCATOR, Network.BUFFERS)
                .childOption(ChannelOption.SO_KEEPALIVE, true)
                .childHandler(initializer(channel -> {
                    Relayed.Ends ends = Relayed.TCP.take(channel.remoteAddress(), channel.localAddress());
                    InetAddress peer = ends.client();
                    if (door.enter(peer, admits.test(peer))) {
                        channel.closeFuture().addListener(_ -> door.leave());
                        channel.attr(Connection.DIALLED).set(ends.dialled());
                        new Connection(channel, peer, dispatcher, loop, memory, tls);
                    } else {
                        var _ = channel.close();
                    }
                }))
                .bind(address);
        return addressOf(bound);
    }

    /** The same over UDP, for programs whose calls and replies are small. */
    public InetSocketAddress listenForDatagrams(
            InetSocketAddress address, List<Program> programs, Predicate<InetAddress> admits) throws IOException {
        return addressOf(new Bootstrap()
                .group(group)
                .channel(Network.EPOLL ? EpollDatagramChannel.class : NioDatagramChannel.class)
                .option(ChannelOption.ALLOCATOR, Network.BUFFERS)
                .option(ChannelOption.RCVBUF_ALLOCATOR, new FixedRecvByteBufAllocator(Datagrams.MAX_BYTES))
                .handler(new Datagrams(new Dispatcher(programs, admits), loop))
                .bind(address));
    }

    private static InetSocketAddress addressOf(ChannelFuture bound) throws IOException {
        if (!bound.awaitUninterruptibly().isSuccess()) {
            throw new IOException(bound.cause().getMessage(), bound.cause());
        }
        return (InetSocketAddress) bound.channel().localAddress();
    }

    /** Connects to a server. Calls that it makes in return go to the programs. */
    public CompletableFuture<Connection> dial(InetSocketAddress address, List<Program> programs) {
        return dial(address, null, programs);
    }

    /** The same, from one of this machine's addresses. With null, the route chooses. */
    public CompletableFuture<Connection> dial(
            InetSocketAddress address, @Nullable InetAddress from, List<Program> programs) {
        var connected = new CompletableFuture<Connection>();
        ChannelFuture attempt = new Bootstrap()
                .group(group)
                .channel(Network.EPOLL ? EpollSocketChannel.class : NioSocketChannel.class)
                .option(ChannelOption.ALLOCATOR, Network.BUFFERS)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
                .handler(initializer(channel -> new Connection(
                        channel, address.getAddress(), new Dispatcher(programs, _ -> true), loop, new CallMemory())))
                .connect(address, from == null ? null : new InetSocketAddress(from, 0));
        attempt.addListener(_ -> loop.execute(() -> {
            Connection connection =
                    attempt.isSuccess() ? attempt.channel().pipeline().get(Connection.class) : null;
            if (connection != null) {
                connected.complete(connection);
            } else {
                connected.completeExceptionally(Objects.requireNonNullElseGet(attempt.cause(), EOFException::new));
            }
        }));
        return connected;
    }

    private static ChannelInitializer<Channel> initializer(Consumer<Channel> action) {
        return new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel channel) {
                action.accept(channel);
            }
        };
    }

    /** Closes every socket, and waits for the loop to end. */
    @Override
    public void close() {
        group.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
    }
}
