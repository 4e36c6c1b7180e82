package io.flexcache.e2e.simulation;

import io.flexcache.origin.peer.Offers;
import io.flexcache.testkit.World;
import io.flexcache.volume.Bytes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** An origin and its caches, enrolled and started. */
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
            world.await(origin.origin.offers().issue(secret, cache.toString(), Offers.DEFAULT_LIFE));
            world.await(origin.origin.offers().enrol(secret, secret));
            cache.start();
        }
        all().forEach(site -> site.volume.sharing().endGrace());
    }

    List<Site> all() {
        return Stream.concat(Stream.of(origin), caches.stream()).toList();
    }

    /** For work on a thread of its own, which hands tasks to a node's loop. */
    <T> T awaitThread(CompletableFuture<T> work) {
        while (!work.isDone()) {
            world.run(Duration.ofMillis(10));
        }
        return work.join();
    }
}
