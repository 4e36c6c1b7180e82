package io.flexcache.nfs.portmap;

import java.net.InetSocketAddress;
import java.util.List;

/**
 * What a server needs to have a portmapper, and with it version 3's locks and rquota.
 *
 * @param address where the portmapper listens, over TCP and UDP
 * @param mountedAs the names or addresses by which clients mount this server, if not its own address
 * @param clientPort where clients' own portmappers listen
 */
public record PortmapOptions(InetSocketAddress address, List<String> mountedAs, int clientPort) {
    /** The only port at which a stock client looks for a portmapper. */
    public static final int WELL_KNOWN_PORT = 111;

    public PortmapOptions {
        mountedAs = List.copyOf(mountedAs);
    }
}
