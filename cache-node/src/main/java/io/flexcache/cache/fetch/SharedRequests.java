package io.flexcache.cache.fetch;

import io.flexcache.volume.Failure;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Lets concurrent misses wait for one request, after which each looks again. Only the loop may call it. */
final class SharedRequests<R> {
    private final Map<R, CompletableFuture<Void>> underWay = new HashMap<>();

    CompletableFuture<Void> share(R request, Function<R, CompletableFuture<Void>> ask) {
        CompletableFuture<Void> shared = underWay.get(request);
        if (shared != null) {
            // The answer may be older than this caller's question, and a restore brings a stale inode back.
            return shared.exceptionallyCompose(thrown -> VolumeException.failureOf(thrown) == Failure.STALE
                    ? Futures.done()
                    : CompletableFuture.failedFuture(thrown));
        }
        var result = new CompletableFuture<Void>();
        underWay.put(request, result);
        Futures.forward(ask.apply(request).whenComplete((done, thrown) -> underWay.remove(request)), result);
        return result;
    }
}
