package io.flexcache.origin;

import io.flexcache.testkit.SimulatedStory;
import java.time.Duration;

/** A scripted run of an origin alone, in simulated time. */
public abstract class OriginStory extends SimulatedStory {
    protected SimulatedOrigin origin;

    @Override
    protected void begin() {
        start(1024);
    }

    /** Starts over with room for writes and files of real sizes, and with a quick disk. */
    protected void startLarge() {
        origin.kill(false);
        world.segmentBytes = 2 * MIB;
        start(512);
        origin.loop.diskLatency = Duration.ofMillis(1);
    }

    private void start(int segments) {
        origin = new SimulatedOrigin(world, segments);
        origin.start();
        origin.volume.sharing().endGrace();
        pass(3);
    }
}
