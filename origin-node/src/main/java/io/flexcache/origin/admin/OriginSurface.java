package io.flexcache.origin.admin;

import static io.flexcache.node.admin.Surface.Figure.counter;
import static io.flexcache.node.admin.Surface.Figure.gauge;

import io.flexcache.admin.api.OfferRequest;
import io.flexcache.admin.api.OriginAdmin;
import io.flexcache.admin.api.OriginStatus;
import io.flexcache.admin.api.RemovalRequest;
import io.flexcache.admin.api.RevokeRequest;
import io.flexcache.node.admin.AdminRoutes;
import io.flexcache.node.admin.Surface;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The origin's routes and figures. */
public record OriginSurface(OriginAdmin admin) implements Surface<OriginStatus> {
    private static final int MAX_DELEGATIONS_LISTED = 100_000;

    @Override
    public CompletableFuture<OriginStatus> status() {
        return admin.status();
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
                        "Data that copies share, and that so takes no room",
                        OriginStatus::sharedBytes),
                counter("origin.copied.bytes", "Bytes copied without being read or written", OriginStatus::copiedBytes),
                counter("recalls", "Delegations recalled", OriginStatus::recalls),
                counter(
                        "damaged.blocks",
                        "Blocks, and copies of the index, that were found damaged",
                        OriginStatus::damagedBlocks),
                counter("wan.sent.bytes", "Bytes sent to peers", OriginStatus::wanBytesSent),
                counter("wan.received.bytes", "Bytes received from peers", OriginStatus::wanBytesReceived));
    }

    private static ToDoubleFunction<OriginStatus> sum(ToDoubleFunction<OriginStatus.Cache> each) {
        return status -> status.caches().stream().mapToDouble(each).sum();
    }

    @Override
    public void addRoutes(AdminRoutes routes) {
        routes.get("/v1/origin/status", _ -> admin.status());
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
