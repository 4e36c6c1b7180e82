package io.flexcache.cache.link;

import io.flexcache.peering.Protocol;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;

/**
 * How many bytes to have under way: enough to fill the link, and few enough that what comes behind them waits only a
 * few round trips. Only the loop may call it.
 */
public final class Window {
    /** On a link that takes less, its {@link Way} is the limit. */
    private static final long LEAST_BYTES = 4 << 20;

    private static final long SLACK_NANOS = Duration.ofMillis(50).toNanos();

    private final Loop loop;
    private final Way way;
    private long limit = LEAST_BYTES;
    private long used;

    public Window(Loop loop, Way way) {
        this.loop = loop;
        this.way = way;
    }

    public long limit() {
        return Math.min(limit, way.limit());
    }

    public boolean hasRoom() {
        return used < limit();
    }

    public long used() {
        return used;
    }

    /** Gives what to run when those bytes have arrived, or never will. */
    public Runnable take(long bytes) {
        used += bytes;
        long sentAt = loop.nanos();
        return () -> {
            used -= bytes;
            long took = loop.nanos() - sentAt;
            long unqueued = way.roundTripNanos() + SLACK_NANOS;
            if (took < 2 * unqueued) {
                limit = Math.min(Protocol.MAX_WINDOW_BYTES, limit + bytes);
            } else if (took > 3 * unqueued) {
                limit = Math.max(LEAST_BYTES, limit - bytes / 2);
            }
        };
    }
}
