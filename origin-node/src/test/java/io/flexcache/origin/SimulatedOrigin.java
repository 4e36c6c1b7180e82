package io.flexcache.origin;

import io.flexcache.admin.api.OriginAdmin;
import io.flexcache.admin.api.OriginSettings;
import io.flexcache.identity.map.Identities;
import io.flexcache.peering.Traffic;
import io.flexcache.peering.trust.Address;
import io.flexcache.testkit.SimulatedNode;
import io.flexcache.testkit.World;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Volume;

/** An origin that has no caches. */
public final class SimulatedOrigin extends SimulatedNode {
    public Origin origin;

    SimulatedOrigin(World world, int segments) {
        super(world, "origin", segments);
    }

    @Override
    protected Volume serve(long run) {
        origin = new Origin(loop, store, VOLUME, run, new OriginSettings(false), Identities.NONE);
        return origin.volume();
    }

    public OriginAdmin admin() {
        return origin.admin(new Traffic(), Bytes.EMPTY, new Address("origin", 1));
    }
}
