package io.flexcache.e2e.link;

import java.io.IOException;
import java.nio.channels.SocketChannel;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;

/** The two sockets of one relayed connection. Any thread may call it. */
final class Connection {
    private final List<SocketChannel> ends = new CopyOnWriteArrayList<>();
    private final AtomicLong bytes = new AtomicLong();
    private volatile boolean silenced;

    void add(SocketChannel end) {
        ends.add(end);
    }

    /** Counts bytes, and says whether they are to be delivered. */
    boolean passes(int more) {
        bytes.addAndGet(more);
        return !silenced;
    }

    long bytes() {
        return bytes.get();
    }

    void silence() {
        silenced = true;
    }

    void hangUp() {
        for (SocketChannel end : ends) {
            try {
                end.close();
            } catch (IOException _) {
                // It is closed either way.
            }
        }
    }
}
