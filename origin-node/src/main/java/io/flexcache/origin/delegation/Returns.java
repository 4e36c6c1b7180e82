package io.flexcache.origin.delegation;

import io.flexcache.origin.peer.Peer;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.codec.WireClaims;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.Claim;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Takes back what a cache gives up, with the opens and locks that it granted meanwhile. Only the loop may call it. */
public final class Returns {
    private final Tables tables;
    private final Delegations delegations;
    private final RecordedClaims claims;

    public Returns(Tables tables, Delegations delegations, RecordedClaims claims) {
        this.tables = tables;
        this.delegations = delegations;
        this.claims = claims;
    }

    public void returned(Peer peer, Wire.Return batch) {
        tables.atomically(() -> {
            for (Wire.Delegation item : batch.getDelegationsList()) {
                var inode = new InodeId(item.getInode());
                report(peer, inode, item.getClaimsList());
                Delegation held = delegations.find(peer, inode, Delegation.isLock(item.getKind()));
                // Another generation is a grant that crossed this return.
                if (held != null && held.generation() == item.getGeneration()) {
                    end(held, item.getDowngrade());
                }
            }
        });
    }

    private void end(Delegation held, boolean downgrade) {
        if (held.kind() == Wire.Kind.WRITE) {
            delegations.replace(
                    held, downgrade, held.coversLocks() && !held.peer().areClaimsKnown());
        } else {
            delegations.end(held);
        }
    }

    /** Until its clients have reclaimed, a cache's word would release what they are about to. None reclaims an enforced claim. */
    public void report(Peer peer, InodeId file, List<Wire.Claim> held) {
        Predicate<Claim> isKnown = claim -> peer.areClaimsKnown() || claim.enforced();
        claims.set(
                peer.id(),
                file,
                Stream.concat(
                                claims.of(peer.id(), file).stream().filter(isKnown.negate()),
                                WireClaims.decode(held).stream().filter(isKnown))
                        .toList());
    }

    /** Settles the grants and returns that a broken link left in doubt. */
    public void resumed(Peer peer, Wire.Resume resume) {
        peer.setClaimsKnown(false);
        if (resume.hasHoldings()) {
            holdings(peer, resume.getHoldings());
        }
        endUnlisted(delegations.of(peer, Wire.Kind.READ), List.of());
        endUnlisted(delegations.of(peer, Wire.Kind.WRITE), resume.getWriteDelegationsList());
        delegations.forgetRecalls(peer);
        resume.getDelegatedToClientsList().stream()
                .map(InodeId::new)
                .filter(file -> delegations.writer(file) == null)
                .forEach(file -> delegations.add(peer, file, Wire.Kind.READ, Protocol.KEPT_FOR_CLIENTS, true));
    }

    public void holdings(Peer peer, Wire.Holdings holdings) {
        Set<InodeId> released = new LinkedHashSet<>(claims.filesOf(peer.id()));
        for (Wire.FileClaims file : holdings.getClaimsList()) {
            released.remove(new InodeId(file.getInode()));
            claims.set(peer.id(), new InodeId(file.getInode()), WireClaims.decode(file.getClaimsList()));
        }
        released.forEach(file -> claims.set(peer.id(), file, List.of()));
        peer.setClaimsKnown(true);
        endUnlisted(
                delegations.of(peer, Wire.Kind.SHARED_LOCK, Wire.Kind.EXCLUSIVE_LOCK),
                holdings.getLockDelegationsList());
    }

    private void endUnlisted(List<Delegation> recorded, List<Long> listed) {
        Set<Long> kept = new HashSet<>(listed);
        recorded.stream().filter(held -> !kept.contains(held.inode().value())).forEach(held -> end(held, false));
    }
}
