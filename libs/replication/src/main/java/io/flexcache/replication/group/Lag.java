package io.flexcache.replication.group;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** How far a follower's files are behind what its leader has said of its own. Any thread may call it. */
public final class Lag {
    private static final Duration LAGGING = Duration.ofSeconds(10);
    /** Longer than a failover, which is no reason to send clients elsewhere. */
    private static final Duration USEFUL = Duration.ofSeconds(20);

    private static final int MAX_TARGETS = 4096;

    private record Target(long index, long at) {}

    private final LongSupplier nanos;
    private final Queue<Target> unreached = new ArrayDeque<>();
    private @Nullable Target reached;

    public Lag(LongSupplier nanos) {
        this.nanos = nanos;
    }

    public synchronized void leaderHas(long index) {
        if (unreached.size() < MAX_TARGETS) {
            unreached.add(new Target(index, nanos.getAsLong()));
        }
    }

    public synchronized void applied(long index) {
        while (!unreached.isEmpty() && unreached.element().index <= index) {
            reached = unreached.remove();
        }
    }

    public synchronized Duration behind() {
        return Duration.ofNanos(unreached.isEmpty() ? 0 : nanos.getAsLong() - unreached.element().at);
    }

    /** It is until it has first caught up. */
    public synchronized boolean isLagging() {
        return reached == null || behind().compareTo(LAGGING) >= 0;
    }

    /** Whether it has all that a leader had a short while ago. */
    public synchronized boolean isRecent() {
        return reached != null && nanos.getAsLong() - reached.at < USEFUL.toNanos();
    }
}
