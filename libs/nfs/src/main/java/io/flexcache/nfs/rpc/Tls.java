package io.flexcache.nfs.rpc;

import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.ChannelHandler;
import java.net.InetAddress;
import java.util.Optional;
import javax.net.ssl.SSLException;

/** What a server has for clients that ask for TLS. Any thread may call it. */
public interface Tls {
    Tls NONE = _ -> Optional.empty();

    /** The server's end of a new session, if it has a certificate. */
    Optional<ChannelHandler> handler(ByteBufAllocator allocator);

    default void failed(InetAddress client, SSLException cause) {}
}
