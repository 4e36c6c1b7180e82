package io.flexcache.origin.session;

import io.flexcache.origin.change.Forwards;
import io.flexcache.origin.delegation.Delegations;
import io.flexcache.origin.delegation.Revokes;
import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Peers;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.volume.UserError;
import io.flexcache.volume.loop.Futures;
import java.util.List;
import java.util.Optional;
import java.util.logging.Logger;

/** Ends caches' enrolments. Only the loop may call it. */
public final class Removals {
    private static final Logger LOG = Logger.getLogger(Removals.class.getName());

    private final Store store;
    private final Peers peers;
    private final Delegations delegations;
    private final Revokes revokes;
    private final Forwards forwards;

    public Removals(Store store, Peers peers, Delegations delegations, Revokes revokes, Forwards forwards) {
        this.store = store;
        this.peers = peers;
        this.delegations = delegations;
        this.revokes = revokes;
        this.forwards = forwards;
    }

    /** Ends a cache's enrolment and all that it holds. Unless forced, it must hold no write delegation. */
    public void remove(Peer peer, boolean force) {
        int writing = delegations.count(peer, Wire.Kind.WRITE);
        if (writing > 0 && !force) {
            throw new UserError(
                    ("Cannot remove %s: it holds %d write delegations, and may have data that the origin lacks."
                                    + " Run \"flexcache flush\" at the cache, or force the removal to lose that data.")
                            .formatted(peer, writing));
        }
        Optional.ofNullable(peer.connection()).ifPresent(connection -> connection.dismiss(Protocol.REMOVED));
        revokes.revokeAll(peer);
        revokes.heard(peer, revokes.pending(peer));
        forwards.forgetAllBut(peer, List.of());
        peers.remove(peer);
        Futures.detach(store.sync());
        LOG.info(() -> "Removed " + peer);
    }

    /** For a cache that asks to leave. A write delegation may have crossed the request; the cache gives it back and asks again. */
    void leave(Peer peer) {
        if (delegations.count(peer, Wire.Kind.WRITE) == 0) {
            remove(peer, false);
        }
    }
}
