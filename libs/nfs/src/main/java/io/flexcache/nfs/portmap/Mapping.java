package io.flexcache.nfs.portmap;

/** Where one version of a program is served, over TCP or else UDP. */
public record Mapping(int program, int version, boolean tcp, int port) {
    static final int TCP = 6;
    static final int UDP = 17;

    int protocol() {
        return tcp ? TCP : UDP;
    }

    /** The transport's name in versions 3 and 4. */
    String netId(boolean ipv6) {
        return (tcp ? "tcp" : "udp") + (ipv6 ? "6" : "");
    }
}
