package io.flexcache.e2e.simulation;

import io.flexcache.origin.peer.Offers;
import io.flexcache.volume.Bytes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.Stream;

/** An origin and its caches, enrolled and started, with ways for a test to use them one step at a time. */
final class Sites {
    final World world;
    final Site origin;
    final List<Site> caches = new ArrayList<>();

    /** Sizes are in segments; each of the modes says whether that cache writes back. */
    Sites(World world, int originSegments, int cacheSegments, boolean... modes) {
        this.world = world;
        origin = new Site(world, 0, null, originSegments);
        origin.start();
        for (boolean writeback : modes) {
            var cache = new Site(world, caches.size() + 1, origin, cacheSegments);
            cache.writeback = writeback;
            caches.add(cache);
            Bytes secret = Bytes.of(cache.toString());
            await(origin.origin.offers().issue(secret, cache.toString(), Offers.DEFAULT_LIFE));
            await(origin.origin.offers().enrol(secret, secret));
            cache.start();
        }
        all().forEach(site -> site.volume.sharing().endGrace());
    }

    List<Site> all() {
        return Stream.concat(Stream.of(origin), caches.stream()).toList();
    }

    <T> T await(CompletableFuture<T> work) {
        world.require(
                world.runUntil(work::isDone, Duration.ofMinutes(2)),
                "Waiting ends",
                () -> "a request is never answered");
        world.finish();
        try {
            return work.join();
        } catch (CompletionException e) {
            throw (RuntimeException) e.getCause();
        }
    }

    /** For work on a thread of its own, which hands tasks to a node's loop. */
    <T> T awaitThread(CompletableFuture<T> work) {
        while (!work.isDone()) {
            world.run(Duration.ofMillis(10));
        }
        return work.join();
    }

    void kill(Site site, boolean power) {
        site.loop.kill();
        if (power) {
            site.disk.cutPower();
        }
        caches.stream().filter(cache -> site.wan == null || cache.equals(site)).forEach(cache -> cache.wan.cut());
    }
}
