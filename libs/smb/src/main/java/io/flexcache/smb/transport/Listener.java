package io.flexcache.smb.transport;

import io.flexcache.net.Network;
import io.flexcache.net.Relayed;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Predicate;

/** The server's port and its network threads. It uses epoll where there is one, else NIO. Any thread may call it. */
public final class Listener implements AutoCloseable {
    private static final int MAX_THREADS = 8;

    private final EventLoopGroup group;
    private final Door door = new Door();
    private final Memory memory = new Memory();

    public Listener() {
        group = Network.threads("smb", Math.min(Runtime.getRuntime().availableProcessors(), MAX_THREADS));
    }

    /** Gives each admitted client's link a receiver, and returns the address that was bound. */
    public InetSocketAddress listen(
            InetSocketAddress address, Predicate<InetAddress> admits, Function<Link, Link.Receiver> receivers)
            throws IOException {
        ChannelFuture bound = new ServerBootstrap()
                .group(group)
                .channel(Network.EPOLL ? EpollServerSocketChannel.class : NioServerSocketChannel.class)
                .option(ChannelOption.SO_REUSEADDR, true)
                .childOption(ChannelOption.ALLOCATOR, Network.BUFFERS)
                .childOption(ChannelOption.SO_KEEPALIVE, true)
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        Relayed.Ends ends = Relayed.TCP.take(channel.remoteAddress(), channel.localAddress());
                        InetAddress peer = ends.client();
                        if (door.enter(channel, peer, admits.test(peer))) {
                            channel.closeFuture().addListener(_ -> door.leave(channel));
                            var link = new Link(channel, ends, door);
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
