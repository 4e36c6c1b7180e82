package io.flexcache.cache.flush;

import io.flexcache.cache.link.Lease;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Room;
import io.flexcache.volume.Space;

/** The volume's space as a cache's clients see it. Only the loop may call it. */
public record FreeSpace(Lease lease, Room room, Journal journal) {
    /** The origin's, as of the last renewal and less what is dirty; until there is one, the cache's own. */
    public Space now() {
        Wire.Lease terms = lease.terms();
        return terms.getTotalBytes() == 0
                ? new Space(room.capacityBytes(), room.freeBytes())
                : new Space(terms.getTotalBytes(), Math.max(0, terms.getFreeBytes() - journal.cost()));
    }
}
