package io.flexcache.smb.transport;

import com.sun.management.UnixOperatingSystemMXBean;
import io.netty.channel.Channel;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SequencedMap;
import java.util.logging.Logger;
import java.util.stream.Collectors;

/**
 * Decides which connections are kept, and logs why others are not. A stranger, who has not logged on, gives way to a new
 * connection, so that strangers cannot keep users out. Any thread may call it.
 */
final class Door {
    static final int MAX_CONNECTIONS = 4096;
    static final int MAX_STRANGERS = 256;

    private static final Logger LOG = Logger.getLogger(Door.class.getName());
    private static final Duration QUIET = Duration.ofSeconds(10);

    /** So many are let in before the process's limit is looked up, which is slow. */
    private static final int CERTAIN_CONNECTIONS = 64;

    private final SequencedMap<Channel, InetAddress> strangers = new LinkedHashMap<>();
    private int connections;
    private long loggedAt = System.nanoTime() - QUIET.toNanos();

    /** Says whether the connection may stay. One that does must {@link #leave}. */
    synchronized boolean enter(Channel channel, InetAddress peer, boolean allowed) {
        if (!allowed) {
            refused(peer, "it is outside the allowed networks; see the setting allowedNetworks");
            return false;
        }
        boolean isFull = connections >= CERTAIN_CONNECTIONS && connections >= ThisProcess.MOST_CONNECTIONS;
        if (isFull && strangers.isEmpty()) {
            refused(peer, connections + " connections are open");
            return false;
        }
        if (isFull || strangers.size() >= MAX_STRANGERS) {
            dismissStranger();
        }
        strangers.put(channel, peer);
        connections++;
        return true;
    }

    /** The oldest of the host that has most. */
    private void dismissStranger() {
        Map<InetAddress, Long> counts =
                strangers.values().stream().collect(Collectors.groupingBy(host -> host, Collectors.counting()));
        InetAddress host = Collections.max(strangers.values(), Comparator.comparing(counts::get));
        Channel oldest = strangers.keySet().stream()
                .filter(each -> host.equals(strangers.get(each)))
                .findFirst()
                .orElseThrow();
        strangers.remove(oldest);
        refused(host, "too many connections have yet to log on");
        var _ = oldest.close();
    }

    synchronized void trust(Channel channel) {
        strangers.remove(channel);
    }

    synchronized void leave(Channel channel) {
        strangers.remove(channel);
        connections--;
    }

    synchronized int connections() {
        return connections;
    }

    private void refused(InetAddress peer, String why) {
        if (System.nanoTime() - loggedAt >= QUIET.toNanos()) {
            loggedAt = System.nanoTime();
            LOG.warning(() -> "Refused an SMB connection from %s: %s".formatted(peer.getHostAddress(), why));
        }
    }

    /** Most descriptors are left to NFS, the store and the link. */
    private static final class ThisProcess {
        static final long MOST_CONNECTIONS =
                ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
                        ? Math.min(MAX_CONNECTIONS, unix.getMaxFileDescriptorCount() / 4)
                        : MAX_CONNECTIONS;
    }
}
