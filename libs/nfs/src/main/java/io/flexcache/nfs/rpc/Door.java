package io.flexcache.nfs.rpc;

import com.sun.management.UnixOperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.time.Duration;
import java.util.logging.Logger;

/** Decides which connections are kept, and logs why others are not, since their clients only see them closed. Any thread may call it. */
final class Door {
    private static final Logger LOG = Logger.getLogger(Door.class.getName());
    private static final int MAX_CONNECTIONS = 10_000;

    /** Left to the store and the link, which must never run out because of clients. */
    private static final int RESERVED_DESCRIPTORS = 2048;

    /** So many are let in before the process's limit is looked up, which is slow. */
    private static final int CERTAIN_CONNECTIONS = 64;

    private static final Duration QUIET = Duration.ofSeconds(10);

    private int connections;
    private long loggedAt = System.nanoTime() - QUIET.toNanos();

    /** Says whether the connection may stay. One that does must {@link #leave}. */
    synchronized boolean enter(InetAddress peer, boolean allowed) {
        if (!allowed) {
            refused(peer, "it is outside the allowed networks; see the setting allowedNetworks");
            return false;
        }
        if (connections >= CERTAIN_CONNECTIONS && connections >= ThisProcess.MOST_CONNECTIONS) {
            refused(
                    peer,
                    connections + " connections are open"
                            + (connections < MAX_CONNECTIONS ? ", and the limit on open files allows no more" : ""));
            return false;
        }
        connections++;
        return true;
    }

    synchronized void leave() {
        connections--;
    }

    synchronized int connections() {
        return connections;
    }

    private void refused(InetAddress peer, String why) {
        if (System.nanoTime() - loggedAt >= QUIET.toNanos()) {
            loggedAt = System.nanoTime();
            LOG.warning(() -> "Refused an NFS connection from %s: %s".formatted(peer.getHostAddress(), why));
        }
    }

    static int mostConnections(long descriptors) {
        return (int) Math.min(MAX_CONNECTIONS, Math.max(descriptors / 4, descriptors - RESERVED_DESCRIPTORS));
    }

    private static final class ThisProcess {
        static final int MOST_CONNECTIONS =
                ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
                        ? mostConnections(unix.getMaxFileDescriptorCount())
                        : MAX_CONNECTIONS;
    }
}
