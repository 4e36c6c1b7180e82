package io.flexcache.cache.serve;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.cache.link.OriginLink;
import io.flexcache.cache.mode.VolumeTerms;
import io.flexcache.cache.oversight.Watchers;
import io.flexcache.cache.read.Locator;
import io.flexcache.cache.read.Lookups;
import io.flexcache.cache.sharing.Denials;
import io.flexcache.peering.Protocol;
import io.flexcache.store.Visibility;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.windows.Watcher;
import io.flexcache.volume.windows.WindowsCalls;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The cache's {@link WindowsCalls}. It takes each call from the caller's thread to the loop. */
public record CacheWindows(
        Loop loop,
        Visibility visibility,
        Lookups lookups,
        Locator locator,
        Denials denials,
        Watchers watchers,
        OriginLink link,
        VolumeTerms terms)
        implements WindowsCalls {
    @Override
    public void serve() {
        loop.execute(denials::serveWindows);
    }

    @Override
    public Optional<String> obstacle() {
        Optional<Boolean> known = link.originKnows(Protocol.WINDOWS);
        // An older origin would drop the streams and attributes that were acknowledged here.
        if (known.orElseGet(terms::announcesWriters)) {
            return Optional.empty();
        }
        return Optional.of(
                known.isPresent()
                        ? "The origin is of a release without SMB. Upgrade the origin."
                        : "The cache has not reached its origin since SMB was turned on.");
    }

    @Override
    public CompletableFuture<Named> find(Caller caller, InodeId directory, Bytes name) {
        return loop.submit(() -> visibility.lookedUp(directory, lookups.find(caller, directory, name), Named::inode));
    }

    @Override
    public CompletableFuture<Optional<List<Bytes>>> path(InodeId inode) {
        return loop.submit(() -> visibility.settled(locator.path(inode)));
    }

    @Override
    public CompletableFuture<Void> watch(Watcher watcher) {
        return loop.submit(() -> watchers.add(watcher));
    }

    @Override
    public void unwatch(Watcher watcher) {
        loop.execute(() -> watchers.remove(watcher));
    }

    @Override
    public CompletableFuture<List<Version>> versions() {
        return completedFuture(List.of());
    }
}
