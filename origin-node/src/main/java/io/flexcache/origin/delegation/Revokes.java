package io.flexcache.origin.delegation;

import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Peers;
import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.origin.schema.OriginSchema.Fenced;
import io.flexcache.peering.Lane;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.store.table.Row;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.InodeId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.logging.Logger;

/** Takes delegations back by force, and remembers that until the holder has heard. Only the loop may call it. */
public final class Revokes {
    private static final Logger LOG = Logger.getLogger(Revokes.class.getName());

    private final Store store;
    private final Peers peers;
    private final Delegations delegations;
    private final RecordedClaims claims;

    public Revokes(Store store, Peers peers, Delegations delegations, RecordedClaims claims) {
        this.store = store;
        this.peers = peers;
        this.delegations = delegations;
        this.claims = claims;
    }

    public void revoke(List<Delegation> revoked) {
        Map<Peer, Wire.Revoked.Builder> news = new LinkedHashMap<>();
        for (Delegation held : revoked) {
            LOG.warning(() -> "Revoked %s from %s".formatted(store.tree().describe(held.inode()), held.peer()));
            store.tables()
                    .atomically(() -> news.computeIfAbsent(held.peer(), key -> Wire.Revoked.newBuilder())
                            .addItems(fence(held)));
        }
        news.forEach((peer, items) -> Optional.ofNullable(peer.connection())
                .ifPresent(connection -> connection.send(
                        Lane.CONTROL, Wire.OriginMessage.newBuilder().setRevoked(items))));
    }

    /** Takes every delegation, open and lock from a cache, and stops waiting for its lease. */
    public void revokeAll(Peer peer) {
        revoke(delegations.of(peer, Wire.Kind.WRITE, Wire.Kind.SHARED_LOCK, Wire.Kind.EXCLUSIVE_LOCK));
        claims.filesOf(peer.id()).forEach(file -> claims.set(peer.id(), file, List.of()));
        if (peer.connection() == null) {
            peers.endLease(peer);
            peer.setClaimsKnown(true);
            delegations.of(peer, Wire.Kind.READ).forEach(delegations::end);
        }
    }

    /** Forgets the opens and locks that caches which are away have on these files. */
    public void revokeAbsentClaims(Predicate<InodeId> covered) {
        for (Peer peer : peers.all()) {
            if (peer.connection() == null) {
                claims.filesOf(peer.id()).stream()
                        .filter(covered)
                        .forEach(file -> claims.set(peer.id(), file, List.of()));
            }
        }
    }

    private Wire.Revoked.Item fence(Delegation held) {
        Wire.Revoked.Item.Builder item = Wire.Revoked.Item.newBuilder()
                .setInode(held.inode().value())
                .setGeneration(held.generation())
                .setApplied(held.applied());
        store.tree()
                .path(held.inode(), Map.of())
                .ifPresent(path -> item.setHasPath(true)
                        .addAllPath(path.stream().map(Inodes::encode).toList()));
        store.tables()
                .put(
                        OriginSchema.REVOKES,
                        new Fenced(held.peer().id(), held.inode().value(), held.generation()),
                        item.build());
        if (held.kind() == Wire.Kind.WRITE) {
            // No counter that the holder has shown its clients will be seen again.
            Attributes inode = store.tree().get(held.inode());
            store.tree()
                    .put(inode.edit()
                            .change(inode.change() + Attributes.CHANGE_EPOCH_STEP)
                            .build());
        }
        claims.set(held.peer().id(), held.inode(), List.of());
        delegations.end(held);
        return item.build();
    }

    /** What the cache has yet to hear. */
    public Wire.Revoked pending(Peer peer) {
        return Wire.Revoked.newBuilder()
                .addAllItems(
                        store.tables().rows(OriginSchema.REVOKES.under(peer.id().value())).stream()
                                .map(Row::value)
                                .toList())
                .build();
    }

    public void heard(Peer peer, Wire.Revoked revoked) {
        revoked.getItemsList()
                .forEach(item -> store.tables()
                        .delete(OriginSchema.REVOKES, new Fenced(peer.id(), item.getInode(), item.getGeneration())));
    }
}
