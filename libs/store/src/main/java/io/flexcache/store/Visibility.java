package io.flexcache.store;

import io.flexcache.store.log.Log;
import io.flexcache.store.tree.FileTree;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/**
 * Keeps a stable change from being seen before it is durable, since a crash would take it back. An answer is held until
 * the stable changes that it may show are durable, or the disk has failed. Only the loop may call it.
 */
public final class Visibility {
    private final Log log;
    private final FileTree tree;

    /** The last record that nobody may see early. */
    private long promised;

    /** The last of those that may show in any answer, and not only in those about its own inodes. */
    private long promisedToAll;

    Visibility(Log log, FileTree tree) {
        this.log = log;
        this.tree = tree;
    }

    /** Completes once every change so far is durable, and lets nobody see them sooner. */
    public CompletableFuture<Void> sync() {
        promisedToAll = log.appended();
        return syncMutation();
    }

    /** The same, after a client's mutation, which shows only in the inodes whose attributes it set. */
    public CompletableFuture<Void> syncMutation() {
        promised = log.appended();
        return log.syncTo(promised);
    }

    /** For an answer, or a refusal, that may show anything. */
    public <T> CompletableFuture<T> settled(CompletableFuture<T> answer) {
        return hold(answer, _ -> promised, _ -> promised);
    }

    /** For one that shows a single inode's attributes or content. */
    public <T> CompletableFuture<T> about(InodeId inode, CompletableFuture<T> answer) {
        return hold(answer, _ -> lastShownBy(inode), _ -> promised);
    }

    /** For what a name in the directory leads to. */
    public <T> CompletableFuture<T> lookedUp(
            InodeId directory, CompletableFuture<T> answer, Function<T, Attributes> inode) {
        return hold(
                answer,
                found -> Math.max(
                        lastShownBy(directory), lastShownBy(inode.apply(found).id())),
                thrown ->
                        VolumeException.failureOf(thrown) == Failure.NO_SUCH_NAME ? lastShownBy(directory) : promised);
    }

    private long lastShownBy(InodeId inode) {
        return Math.max(promisedToAll, Math.min(promised, tree.lastRecordOf(inode)));
    }

    private <T> CompletableFuture<T> hold(
            CompletableFuture<T> answer, ToLongFunction<T> shown, ToLongFunction<Throwable> shownByRefusal) {
        if (answer.isDone() && promised <= log.synced()) {
            return answer;
        }
        var result = new CompletableFuture<T>();
        Runnable pass = () -> Futures.forward(answer, result);
        Futures.when(
                answer,
                value -> Futures.always(log.syncTo(shown.applyAsLong(value)), pass),
                thrown -> Futures.always(log.syncTo(shownByRefusal.applyAsLong(thrown)), pass));
        return result;
    }
}
