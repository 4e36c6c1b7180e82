package io.flexcache.cache.ahead;

import io.flexcache.cache.eviction.Evictor;
import io.flexcache.cache.fetch.Fetcher;
import io.flexcache.store.data.Extents;
import io.flexcache.store.schema.Extent;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Fetches for work that no client waits for, and that gives way to those who do. Only the loop may call it. */
public final class BackgroundFetch {
    /** For this long after a client's miss, the link is the clients'. */
    private static final Duration COURTESY = Duration.ofSeconds(1);

    /** It never stops altogether, or a busy cache would never finish. */
    private static final long TRICKLE_BYTES = 64 << 10;

    private final Loop loop;
    private final Extents extents;
    private final Fetcher fetcher;
    private final ReadAhead readAhead;
    private final Evictor evictor;
    private long underWayBytes;
    private long missesSeen;
    private long yieldsUntil;

    public BackgroundFetch(Loop loop, Extents extents, Fetcher fetcher, ReadAhead readAhead, Evictor evictor) {
        this.loop = loop;
        this.extents = extents;
        this.fetcher = fetcher;
        this.readAhead = readAhead;
        this.evictor = evictor;
        missesSeen = readAhead.misses();
        yieldsUntil = loop.nanos();
    }

    private boolean yields() {
        if (missesSeen != readAhead.misses()) {
            missesSeen = readAhead.misses();
            yieldsUntil = loop.nanos() + COURTESY.toNanos();
        }
        return loop.nanos() - yieldsUntil < 0;
    }

    public boolean hasRoom() {
        return (!yields() || underWayBytes < TRICKLE_BYTES) && fetcher.hasRoom();
    }

    /** How much to ask for at once. */
    public long stepBytes() {
        return yields() ? TRICKLE_BYTES : fetcher.stepBytes();
    }

    /** Whether the copy has the whole range. What it has is spared from eviction, as if it had been read. */
    public boolean has(Attributes file, long start, long end) {
        List<Extent> cached = extents.list(file.id().value(), start, end);
        evictor.used(cached);
        return Fetcher.gaps(cached, start, end).isEmpty();
    }

    /** Asks for what the range lacks, or throws {@link NotYet}. The answers may not have been kept. */
    public CompletableFuture<Void> fetch(Attributes file, long start, long end) {
        Fetcher.Demand demand = fetcher.demand(file, start, end);
        underWayBytes += end - start;
        return demand.done().whenComplete((_, _) -> underWayBytes -= end - start);
    }
}
