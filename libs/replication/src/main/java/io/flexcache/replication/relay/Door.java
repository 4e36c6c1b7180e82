package io.flexcache.replication.relay;

import java.net.InetAddress;
import java.net.InetSocketAddress;

/** An address at which a node serves. Replicas know each other's by name. */
public record Door(String name, InetSocketAddress address, boolean takesDatagrams, boolean asksWhoCalls) {
    /** Where this process reaches its own server. */
    InetSocketAddress inside() {
        return inside(address);
    }

    public static InetSocketAddress inside(InetSocketAddress address) {
        return address.getAddress().isAnyLocalAddress()
                ? new InetSocketAddress(InetAddress.getLoopbackAddress(), address.getPort())
                : address;
    }
}
