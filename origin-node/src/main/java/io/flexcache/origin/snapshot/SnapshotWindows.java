package io.flexcache.origin.snapshot;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.windows.Watcher;
import io.flexcache.volume.windows.WindowsCalls;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The origin's {@link WindowsCalls} with its snapshots, in which nothing moves or changes. */
record SnapshotWindows(WindowsCalls present, Finder past) implements WindowsCalls {
    interface Finder {
        CompletableFuture<Named> find(Caller caller, InodeId directory, Bytes name);
    }

    @Override
    public void serve() {
        present.serve();
    }

    @Override
    public Optional<String> obstacle() {
        return present.obstacle();
    }

    @Override
    public CompletableFuture<Named> find(Caller caller, InodeId directory, Bytes name) {
        return directory.isInSnapshot() ? past.find(caller, directory, name) : present.find(caller, directory, name);
    }

    @Override
    public CompletableFuture<Optional<List<Bytes>>> path(InodeId inode) {
        return inode.isInSnapshot() ? completedFuture(Optional.empty()) : present.path(inode);
    }

    @Override
    public CompletableFuture<Void> watch(Watcher watcher) {
        return present.watch(watcher);
    }

    @Override
    public void unwatch(Watcher watcher) {
        present.unwatch(watcher);
    }

    @Override
    public CompletableFuture<List<Version>> versions() {
        return present.versions();
    }
}
