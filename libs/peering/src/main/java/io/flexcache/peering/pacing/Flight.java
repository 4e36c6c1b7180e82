package io.flexcache.peering.pacing;

import static java.util.Objects.requireNonNull;

import io.flexcache.peering.Lane;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * What one end has under way on both lanes. Bytes count from the probe that follows them until its receipt, and what
 * each receipt shows goes to the gauge. Times are in nanoseconds.
 */
final class Flight {
    /** A slower link is noticed after this much, however large the window. */
    private static final long MOST_UNPROBED_BYTES = 256 << 10;

    /** Bytes that were sent longer before their probe say nothing of the link's rate. */
    private static final long BURST = Duration.ofMillis(20).toNanos();

    private static final long EMPTY_TRIP_LIFE = Duration.ofSeconds(1).toNanos();

    /** Bytes, and those of them that were sent in a burst. */
    private record Count(long all, long timed) {
        static final Count NONE = new Count(0, 0);

        Count plus(Count more) {
            return new Count(all + more.all, timed + more.timed);
        }
    }

    /** Nothing that was under way when it left had been sent before {@code busySince}. */
    private record Probe(
            Count bytes, long burstAt, long sentAt, long busySince, Count arrivedBefore, boolean wasIdle) {}

    private static final class OnLane {
        final Queue<Probe> probes = new ArrayDeque<>();
        long probedBytes;
        Count unprobed = Count.NONE;
        long burstAt;
        /** When the last probe came, by the other end's clock. */
        @Nullable
        Long heardAt;
    }

    private final Gauge gauge;
    private final Map<Lane, OnLane> lanes = Map.of(Lane.CONTROL, new OnLane(), Lane.BULK, new OnLane());
    private Count arrived = Count.NONE;
    private long probedBytes;
    private long emptyProbedAt;

    Flight(Gauge gauge, long now) {
        this.gauge = gauge;
        emptyProbedAt = now - EMPTY_TRIP_LIFE;
    }

    private OnLane on(Lane lane) {
        return requireNonNull(lanes.get(lane));
    }

    /** Each lane may always have a part under way, so neither waits for the other. */
    boolean hasRoom(Lane lane) {
        return probedBytes < gauge.limit() || on(lane).probedBytes == 0;
    }

    /** Whether these bytes start a burst on an idle link, whose round trip should be measured just ahead of them. */
    boolean wantsEmptyProbe(Lane lane, int bytes, long now) {
        return probedBytes == 0 && now - emptyProbedAt >= EMPTY_TRIP_LIFE && isWorthProbing(on(lane), bytes);
    }

    private boolean isWorthProbing(OnLane on, int more) {
        return on.unprobed.all + more >= Math.min(gauge.partBytes(), MOST_UNPROBED_BYTES);
    }

    /** Notes a probe that stands for no bytes. */
    void probed(Lane lane, long now) {
        if (probedBytes == 0) {
            emptyProbedAt = now;
        }
        on(lane).probes.add(new Probe(Count.NONE, now, now, now, arrived, probedBytes == 0));
    }

    /** Says whether a probe must follow. */
    boolean sent(Lane lane, int bytes, long now) {
        OnLane on = on(lane);
        if (on.unprobed.all == 0 || now - on.burstAt > BURST) {
            on.unprobed = new Count(on.unprobed.all, 0);
            on.burstAt = now;
        }
        on.unprobed = on.unprobed.plus(new Count(bytes, bytes));
        if (!isWorthProbing(on, 0)) {
            return false;
        }
        on.probes.add(new Probe(on.unprobed, on.burstAt, now, earliestBurst(on.burstAt), arrived, false));
        on.probedBytes += on.unprobed.all;
        probedBytes += on.unprobed.all;
        on.unprobed = Count.NONE;
        return true;
    }

    private long earliestBurst(long latest) {
        long earliest = latest;
        for (OnLane on : lanes.values()) {
            Probe oldest = on.probes.peek();
            if (oldest != null && oldest.burstAt - earliest < 0) {
                earliest = oldest.burstAt;
            }
        }
        return earliest;
    }

    boolean awaitsReceipt(Lane lane) {
        return !on(lane).probes.isEmpty();
    }

    /** Takes the lane's next receipt, and says whether it was for any bytes. */
    boolean receipt(Lane lane, long now, long heardAt) {
        Probe probe = on(lane).probes.remove();
        on(lane).probedBytes -= probe.bytes.all;
        probedBytes -= probe.bytes.all;
        arrived = arrived.plus(probe.bytes);
        Long before = on(lane).heardAt;
        on(lane).heardAt = heardAt;
        double heardRate = before == null ? 0 : probe.bytes.all / (double) Math.max(1, heardAt - before);
        if (probe.wasIdle) {
            gauge.crossedEmpty(now - probe.sentAt);
        } else if (probe.bytes.all > 0) {
            gauge.crossed(
                    now - probe.sentAt,
                    arrived.all - probe.arrivedBefore.all,
                    arrived.timed - probe.arrivedBefore.timed,
                    now - probe.busySince,
                    heardRate);
        }
        return probe.bytes.all > 0;
    }
}
