package io.flexcache.e2e.simulation;

import io.flexcache.admin.api.CacheStatus;
import io.flexcache.testkit.SimulatedStory;
import java.time.Duration;

/** A scripted run in simulated time: an origin, two write-back caches and one that writes around. */
abstract class Story extends SimulatedStory {
    Sites sites;
    Site origin;
    Site east;
    Site west;
    Site around;

    @Override
    protected void begin() {
        start(1024, 64);
    }

    /** Sizes are in segments of 32 KiB. */
    void start(int originSegments, int cacheSegments) {
        if (sites != null) {
            sites.all().forEach(site -> site.loop.kill());
        }
        sites = new Sites(world, originSegments, cacheSegments, true, true, false);
        origin = sites.origin;
        east = sites.caches.get(0);
        west = sites.caches.get(1);
        around = sites.caches.get(2);
        pass(3);
    }

    /** Starts over with room for writes and files of real sizes, and with quick disks. */
    void startLarge() {
        world.segmentBytes = 2 * MIB;
        start(512, 160);
        sites.all().forEach(site -> site.loop.diskLatency = Duration.ofMillis(1));
    }

    void cutOff(Site cache) {
        cache.wan.freeze(Duration.ofDays(1).toNanos());
    }

    void reconnect(Site cache) {
        cache.wan.freeze(0);
        pass(15);
    }

    CacheStatus status(Site cache) {
        return world.await(cache.cacheAdmin().status());
    }

    void flush(Site cache) {
        world.await(cache.cacheAdmin().flush());
    }
}
