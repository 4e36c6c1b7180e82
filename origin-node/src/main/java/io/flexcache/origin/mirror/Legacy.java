package io.flexcache.origin.mirror;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.ByteString;
import io.flexcache.identity.map.Edition;
import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Peers;
import io.flexcache.origin.peer.Standing;
import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.loop.Loop;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** What one mirror is told beside the tree, so that it can become the origin. Only the loop may call it. */
final class Legacy {
    private final Loop loop;
    private final Tables tables;
    private final Standing standing;
    private final Peers peers;
    private final Supplier<Bytes> usersDigest;
    private final Supplier<Edition> users;
    private Optional<Wire.Caches> toldCaches = Optional.empty();
    private Optional<Bytes> toldUsers = Optional.empty();

    Legacy(
            Loop loop,
            Tables tables,
            Standing standing,
            Peers peers,
            Supplier<Bytes> usersDigest,
            Supplier<Edition> users) {
        this.loop = loop;
        this.tables = tables;
        this.standing = standing;
        this.peers = peers;
        this.usersDigest = usersDigest;
        this.users = users;
    }

    /** The first batch of a transfer. */
    CompletableFuture<Wire.Batch.Builder> begin(Wire.Transfer.Builder transfer) {
        Wire.Batch.Builder batch = Wire.Batch.newBuilder().setTransfer(transfer.setCounters(standing.counters()));
        Wire.Caches caches = caches(transfer.getLast());
        if (!toldCaches.equals(Optional.of(caches))) {
            toldCaches = Optional.of(caches);
            batch.setCaches(caches);
        }
        Optional<Bytes> digest = Optional.of(usersDigest.get());
        if (toldUsers.equals(digest)) {
            return completedFuture(batch);
        }
        toldUsers = digest;
        return loop.background(users::get)
                .thenApply(edition -> batch.setUsers(ByteString.copyFrom(edition.part(0, edition.size()))));
    }

    private Wire.Caches caches(boolean whole) {
        Map<PeerId, Wire.Caches.Cache.Builder> caches = new LinkedHashMap<>();
        for (Peer peer : peers.all()) {
            if (standing.mirror(peer.id()).isEmpty()) {
                Wire.Caches.Cache.Builder cache = Wire.Caches.Cache.newBuilder()
                        .setId(peer.id().value())
                        .setName(peer.name())
                        .setKey(Inodes.encode(peer.key()));
                caches.put(peer.id(), whole ? cache.setLastSeen(peer.lastSeen()) : cache);
            }
        }
        if (whole) {
            tables.rows(OriginSchema.CLAIMS.all())
                    .forEach(
                            row -> requireNonNull(caches.get(row.key().cache())).addClaims(row.value()));
            tables.rows(OriginSchema.OUTCOMES.all())
                    .forEach(row -> requireNonNull(caches.get(row.key().cache()))
                            .putOutcomes(row.key().operation(), row.value()));
        }
        Wire.Caches.Builder all = Wire.Caches.newBuilder();
        caches.values().forEach(all::addCaches);
        return all.build();
    }
}
