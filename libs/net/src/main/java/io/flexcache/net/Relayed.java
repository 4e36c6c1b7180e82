package io.flexcache.net;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Whose traffic a socket of this process carries, while it relays a client to one of the process's own servers. Socket
 * addresses belong to the whole host, so there is one table for each protocol. Any thread may call it.
 */
public final class Relayed {
    public static final Relayed TCP = new Relayed();
    public static final Relayed UDP = new Relayed();

    /** A client's address, and the one that it has dialled. */
    public record Ends(InetAddress client, InetAddress dialled) {}

    private record Announced(Ends ends, CompletableFuture<Void> taken) {}

    private final Map<SocketAddress, Announced> bySocket = new ConcurrentHashMap<>();

    private Relayed() {}

    /** Completes when a server has asked for it. Until then, the server would take the socket for a local client. */
    public CompletableFuture<Void> announce(SocketAddress socket, Ends ends) {
        var announced = new Announced(ends, new CompletableFuture<>());
        bySocket.put(socket, announced);
        return announced.taken;
    }

    public void withdraw(SocketAddress socket) {
        bySocket.remove(socket);
    }

    /** A server asks once for each connection or datagram that it gets. */
    public Ends take(SocketAddress remote, SocketAddress local) {
        Announced announced = bySocket.remove(remote);
        if (announced == null) {
            return new Ends(((InetSocketAddress) remote).getAddress(), ((InetSocketAddress) local).getAddress());
        }
        announced.taken.complete(null);
        return announced.ends;
    }
}
