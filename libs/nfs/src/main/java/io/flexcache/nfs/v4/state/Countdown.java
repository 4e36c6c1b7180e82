package io.flexcache.nfs.v4.state;

import java.time.Duration;
import java.util.Collections;
import java.util.List;

/** Time that a client is given, counted only while the server runs. It belongs to the event loop. */
final class Countdown {
    private final Site site;
    private final Runnable onEnd;
    private Duration left = Duration.ZERO;
    private int holds;
    private boolean cancelled;

    Countdown(Site site, Runnable onEnd) {
        this.site = site;
        this.onEnd = onEnd;
    }

    /** Call it once, or again after the end. */
    void start(Duration time) {
        leaveAtLeast(time);
        step();
    }

    void leaveAtLeast(Duration time) {
        left = Collections.max(List.of(left, time));
    }

    /** Stops the count until as many calls of {@link #resume}. */
    void hold() {
        holds++;
    }

    void resume() {
        holds--;
    }

    void cancel() {
        cancelled = true;
    }

    private void step() {
        Duration step = site.step();
        var _ = site.after(step, () -> {
            if (cancelled) {
                return;
            }
            left = holds > 0 ? left : left.minus(step);
            if (left.isNegative()) {
                onEnd.run();
            } else {
                step();
            }
        });
    }
}
