package io.flexcache.volume.windows;

import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.InodeId;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The calls that only Windows clients need, with the threading rules of {@link Volume}. */
public interface WindowsCalls {
    /** How many watchers a node may have. */
    int MAX_WATCHERS = 16_384;

    /** An inode, and the name that it is stored under. */
    record Named(Bytes name, Attributes inode) {}

    /** A snapshot. An inode is seen in it by an {@link InodeId} with this id. */
    record Version(long id, Instant taken) {}

    /** Says that Windows clients are served here from now on. All sites then make their opens for writing known. */
    void serve();

    /** Why Windows clients cannot be served now, in a sentence for the administrator. */
    Optional<String> obstacle();

    /** Resolves a name, or else the oldest that differs from it only in case. */
    CompletableFuture<Named> find(Caller caller, InodeId directory, Bytes name);

    /** One path from the root to the inode, or nothing if it has none. A cache may have to ask its origin. */
    CompletableFuture<Optional<List<Bytes>>> path(InodeId inode);

    /**
     * Completes once every later change will be reported, but for this node's {@code SELF_REPORTED} ones. It fails with
     * {@code TOO_MANY_CLAIMS} past {@link #MAX_WATCHERS}.
     */
    CompletableFuture<Void> watch(Watcher watcher);

    void unwatch(Watcher watcher);

    /** Oldest first. Only an origin has any. */
    CompletableFuture<List<Version>> versions();
}
