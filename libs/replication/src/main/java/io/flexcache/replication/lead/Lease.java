package io.flexcache.replication.lead;

import io.flexcache.replication.mirror.Monitors;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How long a leader may go on answering. Each committed batch renews it from when it was sent, and the next leader has that
 * batch before it is elected, so it knows how long to wait. Any thread may call it.
 */
public final class Lease {
    public static final Duration LENGTH = Duration.ofSeconds(3);

    /** Clocks' rates may differ by a tenth. */
    public static final Duration OUTLASTED = LENGTH.plus(LENGTH.dividedBy(10));

    /** On both clocks, since the monotonic one stands still in a suspend. */
    record Moment(long nanos, long millis) {
        static Moment now() {
            return new Moment(System.nanoTime(), System.currentTimeMillis());
        }

        boolean isWithin(Duration time) {
            return System.nanoTime() - nanos < time.toNanos() && System.currentTimeMillis() - millis < time.toMillis();
        }
    }

    private volatile @Nullable Moment renewed;
    private volatile boolean ended;

    synchronized void renew(Moment sent) {
        Moment last = renewed;
        if (last == null || sent.nanos - last.nanos > 0) {
            renewed = sent;
            notifyAll();
        }
    }

    void end() {
        ended = true;
    }

    public boolean isValid() {
        Moment last = renewed;
        return !ended && last != null && last.isWithin(LENGTH);
    }

    /** Whether it has been over for so long that another may well be leading. */
    public boolean isLongOver() {
        Moment last = renewed;
        return last != null
                && System.nanoTime() - last.nanos > LENGTH.multipliedBy(3).toNanos();
    }

    public void await() {
        if (!isValid()) {
            synchronized (this) {
                Monitors.await(this, this::isValid);
            }
        }
    }
}
