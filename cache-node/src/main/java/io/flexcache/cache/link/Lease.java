package io.flexcache.cache.link;

import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.function.BooleanSupplier;

/** The time for which read delegations hold, and what else the origin said with it. Only the loop may call it. */
public final class Lease {
    private final Loop loop;
    private Wire.Lease terms = Wire.Lease.newBuilder()
            .setWindowBytes(1 << 20)
            .setGrantsWrites(true)
            .build();
    private long end;
    private boolean endless;
    private long roundTripNanos;
    private final Deque<Long> recentRoundTrips = new ArrayDeque<>();

    Lease(Loop loop) {
        this.loop = loop;
        end = loop.nanos();
    }

    /** Counts from when the renewal was sent, and ends a tenth early, for clocks that run at different rates. */
    void renewed(long sentAt, Wire.Lease granted) {
        terms = granted;
        end = sentAt + Duration.ofMillis(granted.getMillis()).toNanos() / 10 * 9;
        endless = granted.getEndless();
        recentRoundTrips.add(loop.nanos() - sentAt);
        if (recentRoundTrips.size() > 30) {
            recentRoundTrips.remove();
        }
        roundTripNanos = Collections.min(recentRoundTrips);
    }

    void end() {
        end = loop.nanos();
        endless = false;
    }

    public boolean isValid() {
        return endless || loop.nanos() - end < 0;
    }

    /** Whether enough is left to recall a client's delegation before it lapses. Two renewals in a row have failed if not. */
    public boolean isAmple() {
        return endless || end - loop.nanos() > Duration.ofSeconds(4).toNanos();
    }

    boolean isEndless() {
        return endless;
    }

    /** The lease as it is now, which later renewals do not extend. */
    public BooleanSupplier frozen() {
        long frozenEnd = end;
        return () -> endless || loop.nanos() - frozenEnd < 0;
    }

    public Wire.Lease terms() {
        return terms;
    }

    /** The shortest of the last minute, so without any queue. */
    public long roundTripNanos() {
        return roundTripNanos;
    }
}
