package io.flexcache.cache.fetch;

import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.cache.mode.CacheMode;
import io.flexcache.peering.Lane;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.tree.FileTree;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.sharing.SiteClaims;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Inodes: whether a copy may be used, and bringing it up to date. Only the loop may call it. */
public final class Copies {
    private final FileTree tree;
    private final OriginLink link;
    private final CacheMode mode;
    private final Delegations delegations;
    private final SiteClaims clients;
    private final Asking asking;
    private final Grants grants;
    private final Fetcher fetcher;
    private final SharedRequests<Wire.Acquire> acquiring = new SharedRequests<>();

    public Copies(
            FileTree tree,
            OriginLink link,
            CacheMode mode,
            Delegations delegations,
            SiteClaims clients,
            Asking asking,
            Grants grants,
            Fetcher fetcher) {
        this.tree = tree;
        this.link = link;
        this.mode = mode;
        this.delegations = delegations;
        this.clients = clients;
        this.asking = asking;
        this.grants = grants;
        this.fetcher = fetcher;
    }

    /** The copy, if it may be used without asking. */
    public Optional<Attributes> atHand(InodeId id) {
        // An origin that refuses this cache no longer honours its delegations.
        return (delegations.isCurrent(id) && !link.isRefused())
                        || (mode.isServingStale() && !delegations.isDiscarded(id))
                ? tree.find(id)
                : Optional.empty();
    }

    /** The copy, or {@link NotYet}. */
    public Attributes current(InodeId id) {
        Attributes inode = atHand(id).orElseThrow(() -> new NotYet(acquire(Wire.Kind.READ, id)));
        delegations.used(id);
        return clients.visible(inode);
    }

    /** Like {@link #current}, but never a copy that may be old, whatever the settings allow. */
    public Attributes certain(InodeId id) {
        if (!delegations.isCurrent(id)) {
            throw new NotYet(acquire(Wire.Kind.READ, id));
        }
        return current(id);
    }

    /** Asks for a delegation of the data. The origin may give less, so the caller looks again. */
    public CompletableFuture<Void> acquire(Wire.Kind kind, InodeId id) {
        asking.require(id);
        if (delegations.find(id) != null
                && !delegations.isCurrent(id)
                && kind == Wire.Kind.READ
                && !link.lease().isValid()) {
            // It is the lease that is lacking, and the answer to the resume brings it.
            return link.changed();
        }
        return acquiring.share(
                Wire.Acquire.newBuilder().setKind(kind).addInodes(id.value()).build(),
                request -> link.ask(Lane.CONTROL, Wire.CacheMessage.newBuilder().setAcquire(invitingData(request, id)))
                        .thenAccept(answer -> answer.ifPresent(message -> {
                            grants.accept(message);
                            if (message.hasData()) {
                                fetcher.offered(message.getData());
                            }
                        })));
    }

    /** Data that comes with a grant waits for no WAN cap, so under one it is left to a fetch. */
    private Wire.Acquire invitingData(Wire.Acquire request, InodeId id) {
        return mode.hasWanCap()
                ? request
                : request.toBuilder()
                        .setCopyChange(tree.find(id).map(Attributes::change).orElse(0L))
                        .build();
    }
}
