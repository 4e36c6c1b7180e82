package io.flexcache.cache.fetch;

import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.delegation.Returns;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.store.Store;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.NotYet;
import java.util.List;

/** Holds back a question to the origin whose answer would be of no use. Only the loop may call it. */
public final class Asking {

    private final Store store;
    private final OriginLink link;
    private final Delegations delegations;
    private final Returns returns;

    public Asking(Store store, OriginLink link, Delegations delegations, Returns returns) {
        this.store = store;
        this.link = link;
        this.delegations = delegations;
        this.returns = returns;
    }

    /** Throws {@link NotYet} unless an answer about the inode could be asked for and kept. */
    void require(InodeId id) {
        if (delegations.isDiscarded(id)) {
            throw new NotYet(returns.returned());
        }
        link.requireAskable();
        if (link.isConnected() && !link.lease().isValid()) {
            // A long answer could not be used, and would keep the next renewal too late again.
            throw new NotYet(link.changed());
        }
        if (!store.isReadyFor(List.of(id))) {
            throw new NotYet(store.progress());
        }
    }
}
