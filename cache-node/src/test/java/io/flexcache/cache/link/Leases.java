package io.flexcache.cache.link;

import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.loop.Loop;

/** Leases for tests, also of other packages. */
public final class Leases {
    private Leases() {}

    static Wire.Lease forSeconds(long seconds) {
        return Wire.Lease.newBuilder()
                .setMillis(1000 * seconds)
                .setWindowBytes(Protocol.MAX_WINDOW_BYTES)
                .build();
    }

    /** One that the origin has just granted for ten seconds. */
    public static Lease granted(Loop loop) {
        var lease = new Lease(loop);
        lease.renewed(Moment.now(loop), forSeconds(10));
        return lease;
    }
}
