package io.flexcache.replication.repair;

import io.flexcache.replication.mirror.Monitors;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** Holds copying to a rate. One thread may call it. */
public final class Pace {
    private final LongSupplier bytesPerSecond;
    private long freeAt = System.nanoTime();

    /** Zero is no limit. */
    public Pace(LongSupplier bytesPerSecond) {
        this.bytesPerSecond = bytesPerSecond;
    }

    static Pace unlimited() {
        return new Pace(() -> 0);
    }

    void spend(long bytes) {
        long rate = bytesPerSecond.getAsLong();
        if (rate > 0) {
            long now = System.nanoTime();
            // What the work itself has taken counts, up to a second.
            freeAt = Math.max(freeAt - now, -TimeUnit.SECONDS.toNanos(1))
                    + now
                    + Duration.ofSeconds(bytes).dividedBy(rate).toNanos();
            Monitors.pause(Duration.ofNanos(freeAt - now));
        }
    }
}
