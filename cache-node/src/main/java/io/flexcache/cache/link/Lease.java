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
    private Moment end;
    private boolean endless;
    private long roundTripNanos;
    private final Deque<Long> recentRoundTrips = new ArrayDeque<>();

    Lease(Loop loop) {
        this.loop = loop;
        end = Moment.now(loop);
    }

    void renewed(Moment sentAt, Wire.Lease granted) {
        terms = granted;
        prolong(sentAt, granted.getMillis());
        endless = granted.getEndless();
        recentRoundTrips.add(loop.nanos() - sentAt.nanos());
        if (recentRoundTrips.size() > 30) {
            recentRoundTrips.remove();
        }
        roundTripNanos = Collections.min(recentRoundTrips);
    }

    /**
     * An extension may have overtaken recalls. While the lease holds the origin still waits for their returns, but once
     * it has lapsed a writer may have passed, and only a renewal comes behind every recall.
     */
    void extended(Moment sentAt, long millis) {
        if (isValid()) {
            prolong(sentAt, millis);
        }
    }

    /** Counts from when the request was sent, and ends a tenth early, for clocks that run at different rates. */
    private void prolong(Moment sentAt, long millis) {
        Moment granted = sentAt.plus(Duration.ofMillis(millis / 10 * 9));
        if (granted.nanos() - end.nanos() > 0) {
            end = granted;
        }
    }

    void end() {
        end = Moment.now(loop);
        endless = false;
    }

    public boolean isValid() {
        return endless || end.isAhead(loop);
    }

    /** Whether enough is left to recall a client's delegation before it lapses. Two renewals in a row have failed if not. */
    public boolean isAmple() {
        return endless || end.plus(Duration.ofSeconds(-4)).isAhead(loop);
    }

    boolean isEndless() {
        return endless;
    }

    /** The lease as it is now, which later renewals do not extend. */
    public BooleanSupplier frozen() {
        Moment frozenEnd = end;
        return () -> endless || frozenEnd.isAhead(loop);
    }

    public Wire.Lease terms() {
        return terms;
    }

    /** The shortest of the last minute, so without any queue. */
    public long roundTripNanos() {
        return roundTripNanos;
    }
}
