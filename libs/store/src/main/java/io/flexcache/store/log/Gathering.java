package io.flexcache.store.log;

import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Starts a sync once those whom the last one answered have asked again. Otherwise steady writers fall into two groups that take
 * turns, and pay for twice the syncs. A lone writer never waits. Only the loop may call it.
 */
final class Gathering {
    private static final Duration LONGEST = Duration.ofMillis(3);

    private final Loop loop;
    private final Runnable sync;
    private int asking;
    private int served;
    private int expected;
    private long startedAt;
    private long tookNanos;
    private Loop.@Nullable Timer waiting;

    Gathering(Loop loop, Runnable sync) {
        this.loop = loop;
        this.sync = sync;
    }

    /** Hears of each caller that waits for a sync. */
    void asked() {
        if (++asking >= expected && waiting != null) {
            waiting.cancel();
            waiting = null;
            loop.execute(this::start);
        }
    }

    /** Waits no longer than the last sync took. */
    void request() {
        if (asking >= expected) {
            loop.execute(this::start);
        } else {
            waiting = loop.after(Duration.ofNanos(Math.min(tookNanos, LONGEST.toNanos())), this::start);
        }
    }

    private void start() {
        waiting = null;
        served = asking;
        asking = 0;
        startedAt = loop.nanos();
        sync.run();
    }

    void synced() {
        expected = served + asking;
        tookNanos = loop.nanos() - startedAt;
    }
}
