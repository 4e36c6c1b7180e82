package io.flexcache.net;

import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollEventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.util.concurrent.DefaultThreadFactory;
import org.jspecify.annotations.Nullable;

/** Netty, as every client protocol sets it up. */
public final class Network {
    /** Whether channels are epoll's, and not NIO's. */
    public static final boolean EPOLL = Epoll.isAvailable();

    /** Quarkus gives Netty's own pool chunks too small for a transfer, each of which would then be allocated and zeroed. */
    public static final ByteBufAllocator BUFFERS = new PooledByteBufAllocator(true, 0, 1, 8192, 11, 256, 64, false);

    private Network() {}

    /** Starts threads that may run the node's loop. */
    public static EventLoopGroup threads(String name, int count) {
        var threads = new DefaultThreadFactory(name, true) {
            @Override
            protected Thread newThread(Runnable task, String numbered) {
                return new NetworkThread(task, numbered);
            }
        };
        EventLoopGroup group =
                EPOLL ? new EpollEventLoopGroup(count, threads, Polling::new) : new NioEventLoopGroup(count, threads);
        group.forEach(each -> NetworkThread.introduce((EventLoop) each));
        return group;
    }

    /** The event loop that the calling thread runs, if it is one of those. */
    public static @Nullable EventLoop here() {
        return NetworkThread.eventLoop();
    }
}
