package io.flexcache.origin.delegation;

import io.flexcache.origin.peer.Peer;
import io.flexcache.peering.Lane;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.codec.Stored;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.store.table.Keys;
import io.flexcache.volume.Attributes;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.logging.Logger;

/** Takes delegations back by force, and remembers that until the holder has heard. Only the loop may call it. */
public final class Revokes {
    private static final Logger LOG = Logger.getLogger(Revokes.class.getName());
    private static final char REVOKED = 'v';

    private final Store store;
    private final Delegations delegations;
    private final RecordedClaims claims;

    public Revokes(Store store, Delegations delegations, RecordedClaims claims) {
        this.store = store;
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
                        key(held.peer(), held.inode().value(), held.generation()),
                        item.build().toByteArray());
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
                .addAllItems(store.tables().rows(Keys.of(REVOKED, peer.id().value())).stream()
                        .map(row -> Stored.parse(Wire.Revoked.Item.parser(), row.value()))
                        .toList())
                .build();
    }

    public void heard(Peer peer, Wire.Revoked revoked) {
        revoked.getItemsList().forEach(item -> store.tables().delete(key(peer, item.getInode(), item.getGeneration())));
    }

    private static byte[] key(Peer peer, long inode, long generation) {
        return Keys.of(REVOKED, peer.id().value(), inode, generation);
    }
}
