package io.flexcache.origin.admin;

import io.flexcache.admin.api.OriginAdmin;
import io.flexcache.admin.api.OriginStatus;
import io.flexcache.node.stop.Departure;
import java.util.concurrent.CompletableFuture;

/** An origin has nothing to flush or give back; it only waits for its caches. */
public record OriginDeparture(OriginAdmin origin) implements Departure {
    @Override
    public CompletableFuture<Long> connectedCaches() {
        return origin.status()
                .thenApply(status -> status.caches().stream()
                        .filter(OriginStatus.Cache::connected)
                        .count());
    }
}
