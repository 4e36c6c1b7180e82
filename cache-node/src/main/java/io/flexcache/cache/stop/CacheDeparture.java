package io.flexcache.cache.stop;

import io.flexcache.node.stop.Departure;
import io.flexcache.volume.loop.Loop;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Runs the steps of a stop on the cache's loop. Any thread may call it. */
public final class CacheDeparture implements Departure {
    private final Loop loop;
    private final Runnable begin;
    private final Drain drain;
    private final HandBack handBack;

    public CacheDeparture(Loop loop, Runnable begin, Drain drain, HandBack handBack) {
        this.loop = loop;
        this.begin = begin;
        this.drain = drain;
        this.handBack = handBack;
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
