package io.flexcache.net;

import io.netty.channel.SelectStrategy;
import io.netty.util.IntSupplier;

/**
 * Keeps one network thread awake for a moment between calls that follow each other closely, since waking it costs more
 * than a small call does. It yields to any other thread meanwhile, and stops once a wait has been long or the core is busy.
 */
final class Polling implements SelectStrategy {
    private static final long AWAKE_NANOS = 100_000;

    /** A sleep is timed with the waking and the work that follows it. */
    private static final long SHORT_SLEEP_NANOS = 150_000;

    /** A yield that lasts this long gave a whole time slice away, whereas a sleeper is woken ahead of busy threads. */
    private static final long LOST_SLICE_NANOS = 1_000_000;

    private static final long REST_NANOS = 100_000_000;

    private long restUntil = System.nanoTime();
    private boolean idle;
    private boolean slept;
    private boolean worthwhile;
    private long idleSince;

    @Override
    @SuppressWarnings("ThreadPriorityCheck") // Nothing but speed depends on the yield.
    public int calculateStrategy(IntSupplier poll, boolean hasTasks) throws Exception {
        long now = System.nanoTime();
        if (slept) {
            slept = false;
            worthwhile = now - idleSince < SHORT_SLEEP_NANOS;
        }
        if (hasTasks) {
            idle = false;
            return poll.get();
        }
        if (!idle) {
            idleSince = now;
        }
        if (!worthwhile || now - restUntil < 0 || now - idleSince >= AWAKE_NANOS) {
            idle = false;
            slept = true;
            return SELECT;
        }
        int ready = poll.get();
        idle = ready == 0;
        if (idle) {
            Thread.yield();
            if (System.nanoTime() - now >= LOST_SLICE_NANOS) {
                restUntil = now + REST_NANOS;
            }
        }
        return ready;
    }
}
