package io.flexcache.origin.space;

import io.flexcache.origin.delegation.Delegations;
import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Peers;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Room;
import io.flexcache.volume.Space;
import java.util.HashSet;
import java.util.Set;

/** Free space, less what is promised to write-back caches. Only the loop may call it. */
public final class Credits {
    /** Enough for a backlog of 1 GiB with its metadata. */
    private static final long MAX_CREDIT_BYTES = 1280L << 20;

    private final Room room;
    private final Peers peers;
    private final Delegations delegations;
    private final Set<Object> withholders = new HashSet<>();
    private boolean readOnly;

    public Credits(Room room, Peers peers, Delegations delegations) {
        this.room = room;
        this.peers = peers;
        this.delegations = delegations;
        room.countPromises(peers::reservedBytes);
        delegations.onEnd(ended -> {
            // A cache without write delegations has nothing dirty, and gets its credit anew with the next.
            if (ended.kind() == Wire.Kind.WRITE && delegations.count(ended.peer(), Wire.Kind.WRITE) == 0) {
                peers.setCredit(ended.peer(), 0);
            }
        });
    }

    public Space space() {
        return new Space(room.capacityBytes(), room.freeBytes());
    }

    public long unreservedBytes() {
        return Math.max(0, room.freeBytes() - peers.reservedBytes());
    }

    /** Has caches write around for a while, whatever the space. */
    public void withhold(Object by, boolean on) {
        if (on) {
            withholders.add(by);
        } else {
            withholders.remove(by);
        }
    }

    /** For a mirror. */
    public void withholdForGood() {
        readOnly = true;
    }

    public boolean allowsWriteDelegations() {
        return withholders.isEmpty() && hasRoomForWriteDelegations();
    }

    /** Under a fifth free, caches write around. */
    public boolean hasRoomForWriteDelegations() {
        return !readOnly && unreservedBytes() >= room.writableBytes() / 5;
    }

    /** Nine tenths used or promised. */
    boolean isNearlyFull() {
        return unreservedBytes() <= room.writableBytes() / 10;
    }

    public void spend(Peer peer, long cost) {
        peers.setCredit(peer, Math.max(0, peer.credit() - cost));
    }

    /** Raises a writer's credit to a quarter of what is free for it, and gives the result. */
    public long topUp(Peer peer) {
        if (delegations.count(peer, Wire.Kind.WRITE) > 0) {
            long target = Math.min(MAX_CREDIT_BYTES, (unreservedBytes() + peer.credit()) / 4);
            // Small steps are skipped: recording one changes the free space, which would ask for another.
            if (target - peer.credit() > target / 64) {
                peers.setCredit(peer, target);
            }
        }
        return peer.credit();
    }
}
