package io.flexcache.origin;

import io.flexcache.admin.api.DelegationInfo;
import io.flexcache.admin.api.IssuedOffer;
import io.flexcache.admin.api.OfferRequest;
import io.flexcache.admin.api.OriginAdmin;
import io.flexcache.admin.api.OriginSettings;
import io.flexcache.admin.api.OriginStatus;
import io.flexcache.admin.api.QuotaUsage;
import io.flexcache.admin.api.RevokeRequest;
import io.flexcache.admin.api.SnapshotAdmin;
import io.flexcache.admin.api.TransferAdmin;
import io.flexcache.origin.delegation.Delegation;
import io.flexcache.origin.peer.Offers;
import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.snapshot.SnapshotAdministration;
import io.flexcache.origin.transfer.Transfers;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.Traffic;
import io.flexcache.peering.trust.Address;
import io.flexcache.peering.trust.Offer;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.UserError;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Carries out an administrator's requests on the origin's loop. Any thread may call it. */
public final class OriginAdministration implements OriginAdmin {
    private final Origin origin;
    private final Traffic traffic;
    private final Bytes authority;
    private final Supplier<Address> address;

    /** {@code authority} and {@code address} go into offers. */
    public OriginAdministration(Origin origin, Traffic traffic, Bytes authority, Supplier<Address> address) {
        this.origin = origin;
        this.traffic = traffic;
        this.authority = authority;
        this.address = address;
    }

    @Override
    public CompletableFuture<OriginStatus> status() {
        return origin.loop()
                .call(() -> new OriginStatus(
                        origin.offers().volumeId().toString(),
                        origin.credits().space().totalBytes(),
                        origin.credits().space().freeBytes(),
                        origin.settings().globalFileLocking(),
                        caches(),
                        origin.delegations().recalls(),
                        origin.gate().waiting().values().stream()
                                .mapToInt(List::size)
                                .sum(),
                        origin.store().damageFound(),
                        traffic.sent().get(),
                        traffic.received().get(),
                        origin.store().problem(),
                        origin.snapshots().summary()));
    }

    private List<OriginStatus.Cache> caches() {
        Map<Peer, Long> blocked = origin.gate().blockedFiles().byLostCache();
        return origin.peers().all().stream()
                .map(peer -> new OriginStatus.Cache(
                        Long.toString(peer.id().value()),
                        peer.name(),
                        peer.connection() != null,
                        origin.delegations().count(peer, Wire.Kind.READ),
                        origin.delegations().count(peer, Wire.Kind.WRITE),
                        blocked.getOrDefault(peer, 0L)))
                .toList();
    }

    @Override
    public SnapshotAdmin snapshots() {
        return new SnapshotAdministration(origin.loop(), origin.snapshots());
    }

    @Override
    public TransferAdmin transfers() {
        return new Transfers(origin);
    }

    @Override
    public void apply(OriginSettings settings) {
        origin.loop().execute(() -> origin.apply(settings));
    }

    @Override
    public CompletableFuture<IssuedOffer> offer(OfferRequest request) {
        var passphrase = new byte[Offer.PASSPHRASE_BYTES];
        new SecureRandom().nextBytes(passphrase);
        return origin.loop().submit(() -> {
            var offer = new Offer(
                    Optional.ofNullable(request.address()).map(Address::parse).orElseGet(address),
                    authority,
                    Bytes.of(passphrase));
            Duration life = Optional.ofNullable(request.lifetimeSeconds())
                    .map(Duration::ofSeconds)
                    .orElse(Offers.DEFAULT_LIFE);
            return origin.offers()
                    .issue(offer.passphrase(), Objects.requireNonNullElse(request.name(), ""), life)
                    .thenApply(expires -> new IssuedOffer(offer.text(), expires));
        });
    }

    @Override
    public CompletableFuture<Void> removeCache(String idOrName, boolean force) {
        return origin.loop().submit(() -> {
            origin.remove(origin.peers().named(idOrName), force);
            return origin.store().sync();
        });
    }

    @Override
    public CompletableFuture<List<DelegationInfo>> delegations(int limit) {
        return origin.loop()
                .call(() -> describe(
                        Stream.concat(
                                origin.gate().waiting().keySet().stream()
                                        .flatMap(inode -> origin.delegations().of(inode).stream()),
                                Stream.concat(durable(), origin.delegations().ofKind(Wire.Kind.READ).stream())),
                        limit));
    }

    private Stream<Delegation> durable() {
        return Stream.of(Wire.Kind.WRITE, Wire.Kind.EXCLUSIVE_LOCK, Wire.Kind.SHARED_LOCK)
                .flatMap(kind -> origin.delegations().ofKind(kind).stream());
    }

    private List<DelegationInfo> describe(Stream<Delegation> delegations, int limit) {
        record Held(InodeId inode, String kind) {
            static Held of(Delegation held) {
                return new Held(
                        held.inode(),
                        held.isLock() ? "lock" : held.kind().name().toLowerCase(Locale.ROOT));
            }
        }
        Map<InodeId, List<PeerId>> waiting = origin.gate().waiting();
        return delegations
                .map(Held::of)
                .distinct()
                .limit(Math.max(0, limit))
                .map(held -> new DelegationInfo(
                        origin.store().tree().describe(held.inode),
                        held.inode.value(),
                        held.kind,
                        origin.delegations().of(held.inode).stream()
                                .filter(each -> Held.of(each).equals(held))
                                .map(each -> each.peer().name())
                                .toList(),
                        waiting.getOrDefault(held.inode, List.of()).stream()
                                .distinct()
                                .map(site -> origin.peers()
                                        .find(site)
                                        .map(Peer::name)
                                        .orElse("origin"))
                                .toList()))
                .toList();
    }

    @Override
    public CompletableFuture<List<DelegationInfo>> revoke(RevokeRequest request) {
        String path = request.path();
        String cache = request.cache();
        return origin.loop().submit(() -> {
            if ((path == null) == (cache == null)) {
                throw new UserError("Name either a path or a cache to revoke.");
            }
            Peer peer = cache == null ? null : origin.peers().named(cache);
            Predicate<InodeId> covered = path == null ? inode -> true : below(path);
            List<Delegation> revoked = durable()
                    .filter(held -> (peer == null || held.peer().equals(peer)) && covered.test(held.inode()))
                    .toList();
            List<DelegationInfo> described = describe(revoked.stream(), revoked.size());
            if (request.confirmed() && peer != null) {
                origin.revokeAll(peer);
            } else if (request.confirmed()) {
                origin.revokes().revoke(revoked);
                for (Peer each : origin.peers().all()) {
                    if (each.connection() == null) {
                        origin.claims().filesOf(each.id()).stream()
                                .filter(covered)
                                .forEach(file -> origin.claims().set(each.id(), file, List.of()));
                    }
                }
            }
            return origin.store().syncVisible().thenApply(synced -> described);
        });
    }

    /** By the origin's own copy of the tree, since the holders may be out of reach. */
    private Predicate<InodeId> below(String path) {
        if (!path.startsWith("/")) {
            throw new UserError(
                    "A path starts at the volume's root, as in /a/b; \"%s\" does not.".formatted(Bytes.of(path)));
        }
        List<Bytes> names = Arrays.stream(path.split("/"))
                .filter(name -> !name.isEmpty())
                .map(Bytes::of)
                .toList();
        InodeId at = InodeId.ROOT;
        for (Bytes name : names) {
            at = origin.store()
                    .directories()
                    .find(at, name)
                    .orElseThrow(() ->
                            new UserError("The origin has no %s. If a cache made it, revoke the folder that it is in."
                                    .formatted(Bytes.of(path))))
                    .inode();
        }
        InodeId target = at;
        return inode -> inode.equals(target)
                || origin.store()
                        .tree()
                        .path(inode, Map.of())
                        .filter(found -> found.size() >= names.size()
                                && found.subList(0, names.size()).equals(names))
                        .isPresent();
    }

    @Override
    public CompletableFuture<List<QuotaUsage>> quotas() {
        return origin.loop().call(origin.quotas()::describe);
    }
}
