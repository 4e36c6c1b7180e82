package io.flexcache.cache.copy;

import io.flexcache.cache.Cache;
import io.flexcache.store.data.Extent;
import io.flexcache.volume.Attributes;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Fetches for work that no client waits for, and that gives way to those who do. Only the loop may call it. */
public final class BackgroundFetch {
    /** For this long after a client's miss, the link is the clients'. */
    private static final Duration COURTESY = Duration.ofSeconds(1);

    /** It never stops altogether, or a busy cache would never finish. */
    private static final long TRICKLE_BYTES = 64 << 10;

    private final Cache cache;
    private long underWayBytes;
    private long missesSeen;
    private long yieldsUntil;

    public BackgroundFetch(Cache cache) {
        this.cache = cache;
        missesSeen = cache.readAhead().misses();
        yieldsUntil = cache.loop().nanos();
    }

    private boolean yields() {
        if (missesSeen != cache.readAhead().misses()) {
            missesSeen = cache.readAhead().misses();
            yieldsUntil = cache.loop().nanos() + COURTESY.toNanos();
        }
        return cache.loop().nanos() - yieldsUntil < 0;
    }

    public boolean hasRoom() {
        return (!yields() || underWayBytes < TRICKLE_BYTES) && cache.fetcher().hasRoom();
    }

    /** How much to ask for at once. */
    public long stepBytes() {
        return yields() ? TRICKLE_BYTES : cache.fetcher().stepBytes();
    }

    /** Whether the copy has the whole range. What it has is spared from eviction, as if it had been read. */
    public boolean has(Attributes file, long start, long end) {
        List<Extent> extents = cache.store().extents().list(file.id().value(), start, end);
        cache.evictor().used(extents);
        return Fetcher.gaps(extents, start, end).isEmpty();
    }

    /** Asks for what the range lacks, or throws {@link NotYet}. The answers may not have been kept. */
    public CompletableFuture<Void> fetch(Attributes file, long start, long end) {
        List<Fetcher.Fetch> fetches = cache.fetcher().demand(file, start, end);
        underWayBytes += end - start;
        return CompletableFuture.allOf(fetches.stream().map(fetch -> fetch.done).toArray(CompletableFuture<?>[]::new))
                .whenComplete((_, _) -> underWayBytes -= end - start);
    }
}
