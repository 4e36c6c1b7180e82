package io.flexcache.origin.serve;

import io.flexcache.origin.peer.WindowsSites;
import io.flexcache.origin.watch.Watches;
import io.flexcache.peering.PeerId;
import io.flexcache.store.snapshot.Catalog;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.windows.Watcher;
import io.flexcache.volume.windows.WindowsCalls;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The origin's {@link WindowsCalls}, for the volume as it is now. */
public record OriginWindows(Loop loop, Reader reader, WindowsSites sites, Watches watches, Catalog catalog)
        implements WindowsCalls {
    @Override
    public void serve() {
        loop.execute(sites::servesHere);
    }

    @Override
    public Optional<String> obstacle() {
        return Optional.empty();
    }

    @Override
    public CompletableFuture<Named> find(Caller caller, InodeId directory, Bytes name) {
        return reader.find(caller, directory, name);
    }

    @Override
    public CompletableFuture<Optional<List<Bytes>>> path(InodeId inode) {
        return reader.path(inode);
    }

    @Override
    public CompletableFuture<Void> watch(Watcher watcher) {
        return loop.submit(() -> {
            watches.add(PeerId.ORIGIN, watcher);
            return Futures.done();
        });
    }

    @Override
    public void unwatch(Watcher watcher) {
        loop.execute(() -> watches.remove(watcher));
    }

    @Override
    public CompletableFuture<List<Version>> versions() {
        return loop.call(() -> catalog.all().stream()
                .map(snapshot -> new Version(snapshot.id(), snapshot.created()))
                .toList());
    }
}
