package io.flexcache.cache.link;

import io.flexcache.peering.Protocol;
import java.util.ArrayList;
import java.util.List;

/** One direction of the link, and how much is worth having under way on it. Only the loop may call it. */
public final class Way {
    private final Lease lease;
    private final List<Runnable> listeners = new ArrayList<>();
    private long measuredBytes = Protocol.MAX_WINDOW_BYTES;

    Way(Lease lease) {
        this.lease = lease;
    }

    void measured(long bytes) {
        long before = measuredBytes;
        measuredBytes = Math.min(bytes, Protocol.MAX_WINDOW_BYTES);
        if (measuredBytes > before) {
            listeners.forEach(Runnable::run);
        }
    }

    public void onWider(Runnable listener) {
        listeners.add(listener);
    }

    /** What the origin allows, and at most twice what the link takes, which keeps it full while the origin works. */
    public long limit() {
        return Math.min(lease.terms().getWindowBytes(), 2 * measuredBytes);
    }

    long roundTripNanos() {
        return lease.roundTripNanos();
    }
}
