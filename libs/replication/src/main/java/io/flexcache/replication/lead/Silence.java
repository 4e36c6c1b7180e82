package io.flexcache.replication.lead;

import io.flexcache.replication.step.Point;
import java.time.Duration;
import java.util.function.LongSupplier;
import java.util.function.LongUnaryOperator;

/** Since when a replica has had no entry from a leader, which bounds that leader's lease. One thread may call it. */
public final class Silence {
    private final LongSupplier nanos;
    private Point last = Point.NONE;
    private long since;

    public Silence(LongSupplier nanos) {
        this.nanos = nanos;
        since = nanos.getAsLong();
    }

    /** Hears often of the log's last entry, while this replica follows. */
    public void note(Point entry) {
        if (!entry.equals(last)) {
            last = entry;
            since = nanos.getAsLong();
        }
    }

    /** How long the leader of a term must still wait. {@code termOf} gives an entry's term in its log. */
    public Duration leftBefore(long term, LongUnaryOperator termOf) {
        boolean sawTheLast = last.term() < term
                && termOf.applyAsLong(last.index()) == last.term()
                && termOf.applyAsLong(last.index() + 1) == term;
        return sawTheLast ? Lease.OUTLASTED.minusNanos(nanos.getAsLong() - since) : Lease.OUTLASTED;
    }
}
