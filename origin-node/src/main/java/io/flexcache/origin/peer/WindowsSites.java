package io.flexcache.origin.peer;

import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.store.Store;

/**
 * Whether any site serves SMB. One that does grants opens that deny writing under its read delegations, so every site must
 * then make its opens for writing known. Only the loop may call it.
 */
public final class WindowsSites {
    private final Store store;
    private final Peers peers;
    private boolean here;
    private boolean any;

    public WindowsSites(Store store, Peers peers) {
        this.store = store;
        this.peers = peers;
        any = store.tables().number(OriginSchema.SERVES_WINDOWS) == 1;
    }

    public boolean any() {
        return any;
    }

    public void servesHere() {
        here = true;
        settle();
    }

    public void told(Peer peer, boolean serves) {
        peer.setServesWindows(serves);
        settle();
    }

    /** A cache that has not been heard since the start may be the one. */
    private void settle() {
        boolean now =
                here || peers.all().stream().anyMatch(peer -> peer.servesWindows() || (any && peer.sessions() == 0));
        if (now != any && store.problem() == null) {
            store.tables().put(OriginSchema.SERVES_WINDOWS, now ? 1L : 0L);
        }
        any = now;
    }
}
