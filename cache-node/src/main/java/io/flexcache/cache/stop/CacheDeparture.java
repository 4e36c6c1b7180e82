package io.flexcache.cache.stop;

import io.flexcache.admin.stop.Departure;
import io.flexcache.cache.Cache;
import io.flexcache.volume.loop.Loop;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Runs the steps of a stop on the cache's loop. Any thread may call it. */
public final class CacheDeparture implements Departure {
    private final Loop loop;
    private final Runnable begin;
    private final Drain drain;
    private final HandBack handBack;

    private CacheDeparture(Loop loop, Runnable begin, Drain drain, HandBack handBack) {
        this.loop = loop;
        this.begin = begin;
        this.drain = drain;
        this.handBack = handBack;
    }

    public static CacheDeparture of(Cache cache) {
        return new CacheDeparture(
                cache.loop(),
                cache::beginStop,
                new Drain(cache.loop(), cache.link(), cache.journal(), cache.delegations(), cache::problem),
                new HandBack(
                        cache.loop(),
                        cache.link(),
                        cache.delegations(),
                        cache.returns(),
                        cache.sharing(),
                        cache.clients()));
    }

    @Override
    public CompletableFuture<Optional<String>> drain() {
        return loop.call(() -> {
            begin.run();
            return drain.remaining();
        });
    }

    @Override
    public CompletableFuture<Void> recallFromClients() {
        return loop.submit(handBack::recallFromClients);
    }

    @Override
    public CompletableFuture<Void> handBack() {
        return loop.submit(handBack::run);
    }

    @Override
    public CompletableFuture<Optional<String>> leftBehind() {
        return loop.call(drain::leftBehind);
    }
}
