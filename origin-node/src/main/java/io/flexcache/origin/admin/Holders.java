package io.flexcache.origin.admin;

import io.flexcache.admin.api.DelegationInfo;
import io.flexcache.admin.api.RevokeRequest;
import io.flexcache.admin.text.Typed;
import io.flexcache.origin.delegation.Delegation;
import io.flexcache.origin.delegation.Delegations;
import io.flexcache.origin.delegation.Gate;
import io.flexcache.origin.delegation.Revokes;
import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Peers;
import io.flexcache.origin.session.Removals;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.UserError;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Shows an administrator who holds what, and takes it back by force. Only the loop may call it. */
public final class Holders {

    private final Store store;
    private final Peers peers;
    private final Delegations delegations;
    private final Gate gate;
    private final Revokes revokes;
    private final Removals removals;

    public Holders(Store store, Peers peers, Delegations delegations, Gate gate, Revokes revokes, Removals removals) {
        this.store = store;
        this.peers = peers;
        this.delegations = delegations;
        this.gate = gate;
        this.revokes = revokes;
        this.removals = removals;
    }

    List<DelegationInfo> list(int limit) {
        return describe(
                Stream.concat(
                        gate.waiting().keySet().stream().flatMap(inode -> delegations.of(inode).stream()),
                        Stream.concat(durable(), delegations.ofKind(Wire.Kind.READ).stream())),
                limit);
    }

    CompletableFuture<List<DelegationInfo>> revoke(RevokeRequest request) {
        String path = request.path();
        String cache = request.cache();
        if ((path == null) == (cache == null)) {
            throw new UserError("Name either a path or a cache to revoke.");
        }
        Peer peer = cache == null ? null : peers.named(cache);
        Predicate<InodeId> covered = path == null ? inode -> true : below(path);
        List<Delegation> revoked = durable()
                .filter(held -> (peer == null || held.peer().equals(peer)) && covered.test(held.inode()))
                .toList();
        List<DelegationInfo> described = describe(revoked.stream(), revoked.size());
        if (request.confirmed() && peer != null) {
            revokes.revokeAll(peer);
        } else if (request.confirmed()) {
            revokes.revoke(revoked);
            revokes.revokeAbsentClaims(covered);
        }
        return store.visibility().sync().thenApply(synced -> described);
    }

    CompletableFuture<Void> remove(String idOrName, boolean force) {
        removals.remove(peers.named(idOrName), force);
        return store.sync();
    }

    private Stream<Delegation> durable() {
        return Stream.of(Wire.Kind.WRITE, Wire.Kind.EXCLUSIVE_LOCK, Wire.Kind.SHARED_LOCK)
                .flatMap(kind -> delegations.ofKind(kind).stream());
    }

    private List<DelegationInfo> describe(Stream<Delegation> listed, int limit) {
        record Held(InodeId inode, String kind) {
            static Held of(Delegation held) {
                return new Held(
                        held.inode(),
                        held.isLock() ? "lock" : held.kind().name().toLowerCase(Locale.ROOT));
            }
        }
        Map<InodeId, List<PeerId>> waiting = gate.waiting();
        return listed.map(Held::of)
                .distinct()
                .limit(Math.max(0, limit))
                .map(held -> new DelegationInfo(
                        store.tree().describe(held.inode),
                        held.inode.value(),
                        held.kind,
                        delegations.of(held.inode).stream()
                                .filter(each -> Held.of(each).equals(held))
                                .map(each -> each.peer().name())
                                .toList(),
                        waiting.getOrDefault(held.inode, List.of()).stream()
                                .distinct()
                                .map(peers::nameOf)
                                .toList()))
                .toList();
    }

    /** By the origin's own copy of the tree, since the holders may be out of reach. */
    private Predicate<InodeId> below(String path) {
        if (!path.startsWith("/")) {
            throw new UserError(
                    "A path starts at the volume's root, as in /a/b; \"%s\" does not.".formatted(Bytes.of(path)));
        }
        List<Bytes> names = Typed.names(path);
        InodeId at = InodeId.ROOT;
        for (Bytes name : names) {
            at = store.directories()
                    .find(at, name)
                    .orElseThrow(() ->
                            new UserError("The origin has no %s. If a cache made it, revoke the folder that it is in."
                                    .formatted(Bytes.of(path))))
                    .inode();
        }
        InodeId target = at;
        Collection<InodeId> streams =
                store.tree().get(target).windows().streams().values();
        return inode -> inode.equals(target)
                || streams.contains(inode)
                || store.tree()
                        .path(inode, Map.of())
                        .filter(found -> found.size() >= names.size()
                                && found.subList(0, names.size()).equals(names))
                        .isPresent();
    }
}
