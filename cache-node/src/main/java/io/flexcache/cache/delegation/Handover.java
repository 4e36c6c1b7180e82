package io.flexcache.cache.delegation;

import io.flexcache.cache.copy.StoredCopies;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.SiteClaims;

/** The last step of a return: the delegation ends here, and the origin is told, with the file's opens and locks. Only the loop may call it. */
public final class Handover {

    private final Tables tables;
    private final OriginLink link;
    private final Delegations delegations;
    private final SiteClaims clients;
    private final OriginClaims claims;
    private final StoredCopies copies;

    public Handover(
            Tables tables,
            OriginLink link,
            Delegations delegations,
            SiteClaims clients,
            OriginClaims claims,
            StoredCopies copies) {
        this.tables = tables;
        this.link = link;
        this.delegations = delegations;
        this.clients = clients;
        this.claims = claims;
        this.copies = copies;
    }

    void end(Held held, boolean keepRead) {
        Wire.Kind kind = held.write ? Wire.Kind.WRITE : Wire.Kind.READ;
        tables.atomically(() -> {
            delegations.end(held, keepRead);
            if (held.discarded || (held.unlinked && !clients.mayBeOpen(held.inode) && !keepRead)) {
                copies.forget(held.inode);
            }
        });
        if (kind == Wire.Kind.WRITE) {
            link.relinquished();
        }
        link.giveBack(describe(held.inode, kind, held.generation)
                .setDowngrade(keepRead)
                .build());
    }

    /** Returns a delegation that the cache does not hold. */
    public void refuse(InodeId inode, long generation) {
        link.giveBack(describe(inode, Wire.Kind.WRITE, generation).build());
    }

    private Wire.Delegation.Builder describe(InodeId inode, Wire.Kind kind, long generation) {
        return Wire.Delegation.newBuilder()
                .setKind(kind)
                .setInode(inode.value())
                .setGeneration(generation)
                .addAllClaims(claims.handOver(inode));
    }
}
