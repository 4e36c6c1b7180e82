package io.flexcache.origin.transfer;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.admin.transfer.Source;
import io.flexcache.origin.delegation.Delegations;
import io.flexcache.origin.peer.Peers;
import io.flexcache.origin.peer.Standing;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.store.crypto.KeyFiles;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.store.folder.OpenNode;
import io.flexcache.store.past.PastTree;
import io.flexcache.store.schema.Snapshot;
import io.flexcache.transfer.volume.VolumeSource;
import io.flexcache.volume.UserError;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads an origin's folder with no node running on it. */
public final class StoppedOrigin {

    private StoppedOrigin() {}

    /** Changes nothing in the folder, and keeps it locked until the source is closed. */
    public static Source read(
            Path data, KeyFiles keys, @Nullable String snapshot, String path, Consumer<String> warning) {
        if (DataFolder.roleOf(data) != DataFolder.Role.ORIGIN) {
            throw new UserError("%s is a cache's folder, which holds only part of the volume. Export from its origin."
                    .formatted(data));
        }
        OpenNode node = OpenNode.inspect(data, keys);
        Store store = node.store();
        try {
            if (node.loop().await(() -> completedFuture(store.ledger().hasCold()))) {
                throw new UserError(
                        "Part of the volume in %s is in a bucket. Start the origin, and export then.".formatted(data));
            }
            if (!node.loop().await(() -> {
                var standing = new Standing(store.tables());
                return completedFuture(standing.isWhole() || standing.hasItsOwnTree());
            })) {
                throw new UserError(
                        "The mirror in %s is in the middle of a transfer. Start it, and export then.".formatted(data));
            }
            long id = node.loop()
                    .await(() -> completedFuture(
                            snapshot != null
                                    ? store.catalog().get(snapshot).id()
                                    // A restore that has begun is certain to end, so its snapshot is the volume.
                                    : store.catalog()
                                            .restoring()
                                            .map(Snapshot::id)
                                            .orElse(PastTree.PRESENT)));
            Optional.ofNullable(store.tables().log().loss())
                    .ifPresent(loss -> warning.accept("This copy lacks the latest changes: %s.".formatted(loss)));
            if (id == PastTree.PRESENT) {
                node.loop().await(() -> completedFuture(writers(node))).forEach(warning);
            }
            return new VolumeSource(new StoredTree(node.loop(), store, id), path, node::close);
        } catch (RuntimeException e) {
            node.close();
            throw e;
        }
    }

    private static List<String> writers(OpenNode node) {
        var peers = new Peers(node.loop(), node.store().tables());
        var delegations = new Delegations(node.loop(), node.store().tables(), peers);
        return peers.all().stream()
                .filter(peer -> delegations.count(peer, Wire.Kind.WRITE) > 0)
                .map(peer -> "The %s holds %d write delegations, and may have changes that this copy lacks."
                        .formatted(peer, delegations.count(peer, Wire.Kind.WRITE)))
                .toList();
    }
}
