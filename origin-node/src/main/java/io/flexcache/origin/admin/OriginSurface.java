package io.flexcache.origin.admin;

import static io.flexcache.node.admin.Surface.Figure.counter;
import static io.flexcache.node.admin.Surface.Figure.gauge;

import io.flexcache.admin.api.BackupStatus;
import io.flexcache.admin.api.MirrorStatus;
import io.flexcache.admin.api.OfferRequest;
import io.flexcache.admin.api.OriginAdmin;
import io.flexcache.admin.api.OriginStatus;
import io.flexcache.admin.api.PromotionRequest;
import io.flexcache.admin.api.RemovalRequest;
import io.flexcache.admin.api.RevokeRequest;
import io.flexcache.admin.api.TierStatus;
import io.flexcache.bucket.Buckets;
import io.flexcache.node.admin.AdminRoutes;
import io.flexcache.node.admin.Surface;
import io.flexcache.origin.backup.BackupRoutes;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The origin's routes and figures. */
public record OriginSurface(OriginAdmin admin, Buckets buckets) implements Surface<OriginStatus> {

    private static final int MAX_DELEGATIONS_LISTED = 100_000;

    @Override
    public CompletableFuture<OriginStatus> status() {
        return admin.status().thenCompose(buckets::complete);
    }

    @Override
    public @Nullable String problem(OriginStatus status) {
        return status.problem();
    }

    @Override
    public List<Figure<OriginStatus>> figures() {
        return List.of(
                gauge("origin.size.bytes", "The volume's size", OriginStatus::totalBytes),
                gauge("origin.free.bytes", "Space left", OriginStatus::freeBytes),
                gauge(
                        "origin.caches",
                        "Enrolled caches",
                        status -> status.caches().size()),
                gauge("origin.caches.connected", "Connected caches", sum(cache -> cache.connected() ? 1 : 0)),
                gauge("origin.read.delegations", "Read delegations granted", sum(OriginStatus.Cache::readDelegations)),
                gauge(
                        "origin.write.delegations",
                        "Write delegations granted",
                        sum(OriginStatus.Cache::writeDelegations)),
                gauge(
                        "origin.blocked.files",
                        "Files that somebody waits for, held by a disconnected or silent cache",
                        sum(OriginStatus.Cache::blockedFiles)),
                gauge("origin.waiting.requests", "Requests that wait for a recall", OriginStatus::waitingRequests),
                gauge(
                        "origin.snapshots",
                        "Snapshots kept",
                        status -> status.snapshots().count()),
                gauge(
                        "origin.snapshot.bytes",
                        "Data that only snapshots hold",
                        status -> status.snapshots().bytes()),
                gauge(
                        "origin.shared.bytes",
                        "Data that copies and duplicates share, and that so takes no room",
                        OriginStatus::sharedBytes),
                counter("origin.copied.bytes", "Bytes copied without being read or written", OriginStatus::copiedBytes),
                gauge(
                        "backup.age.seconds",
                        "Since the last good backup, or since a schedule began to wait for one",
                        of(OriginSurface::backups, BackupStatus::ageSeconds)),
                gauge(
                        "backup.period.seconds",
                        "The schedule's shortest period, or zero",
                        of(OriginSurface::backups, BackupStatus::periodSeconds)),
                counter(
                        "backup.uploaded.bytes",
                        "Bytes that backups have uploaded",
                        of(OriginSurface::backups, BackupStatus::uploadedBytes)),
                gauge("tier.cold.bytes", "Data that only a bucket has", of(OriginSurface::tier, TierStatus::coldBytes)),
                gauge(
                        "tier.disk.used.bytes",
                        "What a tiered volume has on its disk",
                        of(OriginSurface::tier, TierStatus::diskUsedBytes)),
                gauge(
                        "tier.disk.size.bytes",
                        "What that disk can take",
                        of(OriginSurface::tier, TierStatus::diskTotalBytes)),
                gauge(
                        "tier.stalled",
                        "1 while cold data cannot move or be read",
                        of(OriginSurface::tier, tier -> tier.problem() == null ? 0 : 1)),
                counter(
                        "tier.cooled.bytes",
                        "Data moved to the bucket",
                        of(OriginSurface::tier, TierStatus::cooledBytes)),
                counter(
                        "tier.fetched.bytes",
                        "Bytes read from buckets",
                        of(OriginSurface::tier, TierStatus::fetchedBytes)),
                counter(
                        "tier.brought.back.bytes",
                        "Cold data that is on the disk again",
                        of(OriginSurface::tier, TierStatus::broughtBackBytes)),
                gauge(
                        "mirror.lag.seconds",
                        "How old a mirror's state is",
                        of(OriginSurface::mirror, MirrorStatus::lagSeconds)),
                gauge(
                        "mirror.disconnected",
                        "1 while a mirror is not following its origin",
                        isIn(MirrorStatus.DISCONNECTED)),
                gauge("origin.fenced", "1 once the origin has given way to a mirror", isIn(MirrorStatus.FENCED)),
                counter("recalls", "Delegations recalled", OriginStatus::recalls),
                counter(
                        "damaged.blocks",
                        "Blocks, and copies of the index, that were found damaged",
                        OriginStatus::damagedBlocks),
                counter("wan.sent.bytes", "Bytes sent to peers", OriginStatus::wanBytesSent),
                counter("wan.received.bytes", "Bytes received from peers", OriginStatus::wanBytesReceived));
    }

    private static Optional<BackupStatus> backups(OriginStatus status) {
        return Optional.ofNullable(status.backups());
    }

    private static Optional<TierStatus> tier(OriginStatus status) {
        return Optional.ofNullable(status.tier());
    }

    private static Optional<MirrorStatus> mirror(OriginStatus status) {
        return Optional.ofNullable(status.mirror());
    }

    /** Zero while the status lacks that part. */
    private static <P> ToDoubleFunction<OriginStatus> of(
            Function<OriginStatus, Optional<P>> part, ToDoubleFunction<P> figure) {
        return status -> part.apply(status).map(figure::applyAsDouble).orElse(0.0);
    }

    private static ToDoubleFunction<OriginStatus> isIn(String state) {
        return of(OriginSurface::mirror, mirror -> mirror.state().equals(state) ? 1 : 0);
    }

    private static ToDoubleFunction<OriginStatus> sum(ToDoubleFunction<OriginStatus.Cache> each) {
        return status -> status.caches().stream().mapToDouble(each).sum();
    }

    @Override
    public void addRoutes(AdminRoutes routes) {
        routes.get("/v1/origin/status", _ -> status());
        BackupRoutes.add(routes, buckets.backups());
        routes.post("/v1/origin/mirror/offer", OfferRequest.class, admin::offerToMirror);
        routes.post("/v1/origin/mirror/promote", PromotionRequest.class, admin::promote);
        SnapshotRoutes.add(routes, admin.snapshots());
        new TransferRoutes().add(routes, admin.transfers());
        routes.get(
                "/v1/origin/delegations",
                request -> admin.delegations(AdminRoutes.count(request, "limit", 1000, MAX_DELEGATIONS_LISTED)));
        routes.get("/v1/origin/quotas", _ -> admin.quotas());
        routes.post("/v1/origin/offer", OfferRequest.class, admin::offer);
        routes.post("/v1/origin/revoke", RevokeRequest.class, admin::revoke);
        routes.post(
                "/v1/origin/remove-cache",
                RemovalRequest.class,
                request -> admin.removeCache(AdminRoutes.required("cache", request.cache()), request.force()));
    }
}
