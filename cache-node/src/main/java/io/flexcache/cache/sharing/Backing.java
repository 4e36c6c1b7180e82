package io.flexcache.cache.sharing;

import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.delegation.Held;
import io.flexcache.cache.delegation.OriginClaims;
import io.flexcache.cache.delegation.Returns;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.cache.mode.CacheMode;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.ClientDelegation;
import io.flexcache.volume.sharing.SiteClaims;
import java.util.HashSet;
import java.util.Set;

/** Keeps clients' delegations within the cache's own: none is given without one beneath it, and each is recalled before that ends. Only the loop may call it. */
public final class Backing {

    private final OriginLink link;
    private final CacheMode mode;
    private final Delegations delegations;
    private final Returns returns;
    private final SiteClaims clients;
    private final OriginClaims claims;

    /** The files that the origin keeps from changing until clients' delegations from before this session are back. */
    private final Set<InodeId> keptForClients = new HashSet<>();

    public Backing(
            OriginLink link,
            CacheMode mode,
            Delegations delegations,
            Returns returns,
            SiteClaims clients,
            OriginClaims claims) {
        this.link = link;
        this.mode = mode;
        this.delegations = delegations;
        this.returns = returns;
        this.clients = clients;
        this.claims = claims;
    }

    /** One that is reclaimed under a read delegation is not backed: the file may have changed while the cache was down. */
    boolean back(ClientDelegation delegation) {
        Held held = delegations.find(delegation.file());
        return held != null
                && !mode.isStopping()
                && !link.isRefused()
                && (held.coversLocks() || (delegation.isLease() && !delegation.isWrite()))
                && !returns.isLeaving(held)
                && (held.isWrite()
                        ? held.isWritable()
                        : !delegation.isWrite()
                                && !clients.isInGrace()
                                && link.isConnected()
                                && link.lease().isAmple()
                                && delegations.isCurrent(held.inode()))
                && clients.delegate(delegation, held.foreign());
    }

    /** The file has fewer claims or clients' delegations, so what the cache kept for them may go. */
    void released(InodeId file) {
        returns.reconsider(file);
        if (clients.delegationsOf(file).isEmpty() && keptForClients.remove(file)) {
            link.giveBack(Wire.Delegation.newBuilder()
                    .setInode(file.value())
                    .setGeneration(Protocol.KEPT_FOR_CLIENTS)
                    .addAllClaims(claims.handOver(file))
                    .build());
        }
    }

    void graceEnded() {
        delegations.all().forEach(held -> returns.reconsider(held.inode()));
    }

    /** A cache that holds nothing, as after an orderly stop, needs the origin for every reclaim. */
    void requireReclaimable() {
        if (delegations.writes().isEmpty() && !mode.isServingStale()) {
            link.requireAskable();
        }
    }

    /** A session starts without read delegations, but clients may still have theirs. */
    void describe(Wire.Resume.Builder resume) {
        keptForClients.clear();
        for (InodeId file : clients.delegatedFiles()) {
            if (delegations.writer(file) == null) {
                keptForClients.add(file);
                resume.addDelegatedToClients(file.value());
            }
        }
    }

    void linkDown() {
        keptForClients.clear();
        recallLeased();
    }

    /** Clients' delegations cannot outlast the lease of the read delegations under them. */
    void recallLeased() {
        clients.delegatedFiles().stream()
                .filter(file -> delegations.writer(file) == null)
                .forEach(file -> clients.recall(file, Bytes.EMPTY, true));
    }
}
