package io.flexcache.peering.pacing;

import io.flexcache.peering.Protocol;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;

/**
 * Finds how many bytes one way of a link takes with under a second of queue. It rises only to a rate that the link has
 * shown, so a fast link is found within two round trips and a slow one is not flooded. Times are in nanoseconds.
 */
final class Gauge {
    /** Two seconds of the slowest link that is supported. */
    private static final long FIRST_BYTES = 64 << 10;

    /** Added to every estimate, so that the window neither closes nor loses out to the other way's. */
    private static final long LEAST_BYTES = 8 << 10;

    /** So large that on a fast link only the protocol's own windows count. */
    private static final long MOST_BYTES = 4L * Protocol.MAX_WINDOW_BYTES;

    private static final long LEAST_PART_BYTES = 4 << 10;
    private static final long QUEUE = Duration.ofMillis(800).toNanos();
    private static final long LONGEST_EMPTY_TRIP = Duration.ofSeconds(1).toNanos();

    /** Shorter times say more of the two nodes' threads than of the link. */
    private static final long RESOLUTION = Duration.ofMillis(25).toNanos();

    private static final int REMEMBERED_TRIPS = 4;

    /** For each recent time that the link was idle, the shortest round trip from then on. */
    private final Deque<Long> emptyTrips = new ArrayDeque<>();

    private long limit = FIRST_BYTES;
    private boolean hasQueued;

    long limit() {
        return limit;
    }

    long partBytes() {
        return Math.max(LEAST_PART_BYTES, limit / 4);
    }

    /** A route can grow longer. Once a link has been full, one late receipt is not enough to believe that. */
    void crossedEmpty(long took) {
        emptyTrips.add(Math.min(took, LONGEST_EMPTY_TRIP));
        while (emptyTrips.size() > (hasQueued ? REMEMBERED_TRIPS : 1)) {
            emptyTrips.remove();
        }
    }

    /**
     * Takes a receipt that came {@code took} after its probe.
     *
     * @param bytes what arrived meanwhile
     * @param timedBytes those of them that were sent within the last {@code since}
     * @param heardRate bytes a nanosecond, as the other end saw them come. Receipts that wait behind its own data come back close together, which would make a slow link look fast
     */
    void crossed(long took, long bytes, long timedBytes, long since, double heardRate) {
        emptyTrips.add(Math.min(took, emptyTrips.isEmpty() ? 0 : emptyTrips.removeLast()));
        long empty = Collections.min(emptyTrips);
        double allowed = (double) empty + QUEUE;
        double rate = Math.min(heardRate, timedBytes / (double) Math.max(RESOLUTION, since - empty));
        hasQueued |= took - empty > QUEUE / 4;
        limit = took > allowed
                ? Math.min(limit, windowFor(bytes * allowed / took))
                : Math.max(limit, windowFor(rate * allowed));
    }

    private static long windowFor(double bytes) {
        return Math.min(MOST_BYTES, LEAST_BYTES + (long) bytes);
    }
}
