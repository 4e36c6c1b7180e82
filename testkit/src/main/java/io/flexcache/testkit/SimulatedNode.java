package io.flexcache.testkit;

import io.flexcache.volume.Volume;
import java.util.UUID;

/** A host that serves a volume from its store. */
@SuppressWarnings("NullAway.Init") // Each start sets the volume.
public abstract class SimulatedNode extends SimulatedHost {
    protected static final UUID VOLUME = new UUID(1, 1);

    public Volume volume;

    protected SimulatedNode(World world, String name, int segments) {
        super(world, name, segments);
    }

    @Override
    public final void start() {
        super.start();
        volume = serve(world.random.nextLong() | 1);
    }

    /** Makes the node on the loop and the store that have just started. {@code run} tells this start from others. */
    protected abstract Volume serve(long run);
}
