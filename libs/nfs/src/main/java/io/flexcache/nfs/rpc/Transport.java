package io.flexcache.nfs.rpc;

import io.flexcache.volume.loop.ThreadLoop;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollEventLoopGroup;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.FastThreadLocalThread;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** One event loop and the sockets on it: native epoll where there is one, else NIO. Any thread may call it. */
public final class Transport implements AutoCloseable {
    public static final int MAX_CONNECTIONS = 1024;
    public static final int MAX_RECORD_BYTES = RecordReader.MAX_RECORD_BYTES;

    private static final Logger LOG = Logger.getLogger(Transport.class.getName());
    private static final int CONNECT_TIMEOUT_MILLIS = 5000;

    /** Connections from outside the allowed networks. They are only told so, and must not use up the others' room. */
    static final int MAX_STRANGERS = 64;

    private final boolean epoll = Epoll.isAvailable();
    private final EventLoopGroup group;
    private final EventLoop loop;
    private final AtomicInteger accepted = new AtomicInteger();
    private int strangers;

    public Transport(String threadName) {
        var threads = new DefaultThreadFactory(threadName, true) {
            @Override
            protected Thread newThread(Runnable task, String name) {
                return new NetworkThread(task, name);
            }
        };
        group = epoll ? new EpollEventLoopGroup(1, threads) : new NioEventLoopGroup(1, threads);
        loop = group.next();
    }

    public ScheduledExecutorService loop() {
        return loop;
    }

    /** Those that clients made, and that are still open. */
    public int connections() {
        return accepted.get();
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
                loop);
        return delivered;
    }

    /** Serves the programs to the clients that are admitted, and gives the address that was bound. */
    public InetSocketAddress listen(InetSocketAddress address, List<Program> programs, Predicate<InetAddress> admits)
            throws IOException {
        var dispatcher = new Dispatcher(programs, admits);
        ChannelFuture bound = new ServerBootstrap()
                .group(group)
                .channel(epoll ? EpollServerSocketChannel.class : NioServerSocketChannel.class)
                .option(ChannelOption.SO_REUSEADDR, true)
                .childOption(ChannelOption.ALLOCATOR, PooledByteBufAllocator.DEFAULT)
                .childOption(ChannelOption.SO_KEEPALIVE, true)
                .childHandler(initializer(channel -> accept(channel, dispatcher)))
                .bind(address)
                .awaitUninterruptibly();
        if (!bound.isSuccess()) {
            throw new IOException(bound.cause().getMessage(), bound.cause());
        }
        return (InetSocketAddress) bound.channel().localAddress();
    }

    private void accept(Channel channel, Dispatcher dispatcher) {
        if (accepted.get() >= MAX_CONNECTIONS) {
            LOG.fine(() -> "Refused " + channel.remoteAddress() + ": " + MAX_CONNECTIONS + " connections are open");
            var _ = channel.close();
            return;
        }
        accepted.incrementAndGet();
        var connection = new Connection(channel, dispatcher);
        var _ = connection.closed().thenRun(accepted::decrementAndGet);
        if (!connection.isAdmitted()) {
            var _ = connection.closed().thenRun(() -> strangers--);
            if (++strangers > MAX_STRANGERS) {
                connection.close();
            }
        }
    }

    /** Connects to a server. Calls that it makes in return go to the programs. */
    public CompletableFuture<Connection> dial(InetSocketAddress address, List<Program> programs) {
        var connected = new CompletableFuture<Connection>();
        ChannelFuture attempt = new Bootstrap()
                .group(group)
                .channel(epoll ? EpollSocketChannel.class : NioSocketChannel.class)
                .option(ChannelOption.ALLOCATOR, PooledByteBufAllocator.DEFAULT)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
                .handler(initializer(channel -> new Connection(channel, new Dispatcher(programs, _ -> true))))
                .connect(address);
        attempt.addListener(_ -> {
            Connection connection =
                    attempt.isSuccess() ? attempt.channel().pipeline().get(Connection.class) : null;
            if (connection != null) {
                connected.complete(connection);
            } else {
                connected.completeExceptionally(Objects.requireNonNullElseGet(attempt.cause(), EOFException::new));
            }
        });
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

    /** It runs a request at the node itself when the node is idle, which spares most requests two changes of thread. */
    private static final class NetworkThread extends FastThreadLocalThread implements ThreadLoop.Worker {
        NetworkThread(Runnable task, String name) {
            super(task, name);
        }
    }
}
