package io.flexcache.cache.admin;

import static io.flexcache.node.admin.Surface.Figure.counter;
import static io.flexcache.node.admin.Surface.Figure.gauge;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.admin.api.CacheAdmin;
import io.flexcache.admin.api.CacheStatus;
import io.flexcache.admin.api.PrepopulateRequest;
import io.flexcache.admin.api.SalvageRequest;
import io.flexcache.node.admin.AdminRoutes;
import io.flexcache.node.admin.Surface;
import io.flexcache.node.replica.SalvageNote;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A cache's routes and figures. */
public final class CacheSurface implements Surface<CacheStatus> {
    private final CacheAdmin admin;
    private final SalvageNote salvaged;
    private @Nullable CompletableFuture<Void> leaving;

    public CacheSurface(CacheAdmin admin, SalvageNote salvaged) {
        this.salvaged = salvaged;
        this.admin = admin;
    }

    @Override
    public CompletableFuture<CacheStatus> status() {
        return admin.status();
    }

    @Override
    public @Nullable String problem(CacheStatus status) {
        return status.problem();
    }

    @Override
    public List<Figure<CacheStatus>> figures() {
        return List.of(
                gauge("cache.connected", "1 while connected to the origin", status -> status.connected() ? 1 : 0),
                gauge("cache.writeback.active", "1 in write-back", status -> status.writebackActive() ? 1 : 0),
                gauge(
                        "cache.serving.stale",
                        "1 while serving what may be old",
                        status -> status.servingStale() ? 1 : 0),
                gauge("cache.dirty.bytes", "Bytes that the origin lacks", CacheStatus::dirtyBytes),
                gauge("cache.dirty.changes", "Changes that the origin lacks", CacheStatus::dirtyChanges),
                gauge("cache.oldest.dirty.seconds", "The oldest dirty change's age", CacheStatus::oldestDirtySeconds),
                gauge("cache.cached.bytes", "Bytes held", CacheStatus::cachedBytes),
                gauge("cache.size.bytes", "The cache's size", CacheStatus::totalBytes),
                gauge("cache.shared.bytes", "Data that deduplication saves", CacheStatus::sharedBytes),
                gauge("cache.write.delegations", "Write delegations held", CacheStatus::writeDelegations),
                gauge("cache.set.aside.files", "Files that wait for salvage", CacheStatus::setAsideFiles),
                gauge(
                        "cache.round.trip.seconds",
                        "Round trip to the origin",
                        status -> status.roundTripMillis() / 1000),
                counter("cache.hits", "Requests served without the origin", CacheStatus::hits),
                counter("cache.misses", "Requests that needed the origin", CacheStatus::misses),
                counter("recalls", "Delegations recalled", CacheStatus::recalls),
                counter(
                        "damaged.blocks",
                        "Blocks, and copies of the index, that were found damaged",
                        CacheStatus::damagedBlocks),
                counter("wan.messages", "Messages sent, lease renewals apart", CacheStatus::wanMessages),
                counter("wan.sent.bytes", "Bytes sent to peers", CacheStatus::wanBytesSent),
                counter("wan.received.bytes", "Bytes received from peers", CacheStatus::wanBytesReceived));
    }

    @Override
    public void addRoutes(AdminRoutes routes) {
        routes.get("/v1/cache/status", _ -> admin.status());
        routes.get("/v1/cache/prepopulations", _ -> admin.prepopulations().list());
        routes.post(
                "/v1/cache/prepopulations/start",
                PrepopulateRequest.class,
                request -> admin.prepopulations().start(request));
        routes.post(
                "/v1/cache/prepopulations/cancel",
                PrepopulateRequest.class,
                request -> admin.prepopulations().cancel(AdminRoutes.required("name", request.name())));
        routes.post("/v1/cache/flush", JsonNode.class, _ -> admin.flush());
        routes.post("/v1/cache/leave", JsonNode.class, _ -> startLeaving());
        routes.post("/v1/cache/salvage", SalvageRequest.class, request -> {
            String folder = AdminRoutes.required("folder", request.folder());
            salvaged.keep(folder);
            return admin.salvage(folder);
        });
    }

    /** Callers ask again and again while the origin is away, so they share one attempt, and hear once if it failed. */
    private synchronized CompletableFuture<?> startLeaving() {
        if (leaving == null) {
            leaving = admin.leave();
        }
        CompletableFuture<Void> attempt = leaving;
        if (attempt.isCompletedExceptionally()) {
            leaving = null;
            return attempt;
        }
        return completedFuture(Map.of());
    }
}
