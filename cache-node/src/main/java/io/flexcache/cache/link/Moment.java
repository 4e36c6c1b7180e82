package io.flexcache.cache.link;

import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.time.Instant;

/**
 * A point in time by both clocks. The monotonic one stands still while the host is suspended, and the wall clock can be
 * set back, so it has passed as soon as either says so.
 */
record Moment(long nanos, Instant wall) {
    static Moment now(Loop loop) {
        return new Moment(loop.nanos(), loop.now());
    }

    Moment plus(Duration time) {
        return new Moment(nanos + time.toNanos(), wall.plus(time));
    }

    boolean isAhead(Loop loop) {
        return loop.nanos() - nanos < 0 && loop.now().isBefore(wall);
    }
}
