package io.flexcache.smb.transport;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBufAllocator;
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
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Predicate;

/** The server's port and its network threads. It uses epoll where there is one, else NIO. Any thread may call it. */
public final class Listener implements AutoCloseable {
    private static final int MAX_THREADS = 8;

    /** Quarkus gives Netty's own pool chunks too small for a transfer, each of which would then be allocated and zeroed. */
    private static final ByteBufAllocator BUFFERS = new PooledByteBufAllocator(true, 0, 1, 8192, 11, 256, 64, false);

    private final boolean epoll = Epoll.isAvailable();
    private final EventLoopGroup group;
    private final Door door = new Door();
    private final Memory memory = new Memory();

    public Listener() {
        var threads = new DefaultThreadFactory("smb", true) {
            @Override
            protected Thread newThread(Runnable task, String name) {
                return new NetworkThread(task, name);
            }
        };
        int count = Math.min(Runtime.getRuntime().availableProcessors(), MAX_THREADS);
        group = epoll ? new EpollEventLoopGroup(count, threads) : new NioEventLoopGroup(count, threads);
        group.forEach(each -> NetworkThread.introduce((EventLoop) each));
    }

    /** Gives each admitted client's link a receiver, and returns the address that was bound. */
    public InetSocketAddress listen(
            InetSocketAddress address, Predicate<InetAddress> admits, Function<Link, Link.Receiver> receivers)
            throws IOException {
        ChannelFuture bound = new ServerBootstrap()
                .group(group)
                .channel(epoll ? EpollServerSocketChannel.class : NioServerSocketChannel.class)
                .option(ChannelOption.SO_REUSEADDR, true)
                .childOption(ChannelOption.ALLOCATOR, BUFFERS)
                .childOption(ChannelOption.SO_KEEPALIVE, true)
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        InetAddress peer = ((InetSocketAddress) channel.remoteAddress()).getAddress();
                        if (door.enter(channel, peer, admits.test(peer))) {
                            channel.closeFuture().addListener(_ -> door.leave(channel));
                            var link = new Link(channel, door);
                            channel.pipeline().addLast(new Intake(channel, link, memory, receivers.apply(link)));
                        } else {
                            var _ = channel.close();
                        }
                    }
                })
                .bind(address);
        if (!bound.awaitUninterruptibly().isSuccess()) {
            throw new IOException(bound.cause().getMessage(), bound.cause());
        }
        return (InetSocketAddress) bound.channel().localAddress();
    }

    public int connections() {
        return door.connections();
    }

    /** Closes every socket, and waits for the threads to end. */
    @Override
    public void close() {
        group.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
    }
}
