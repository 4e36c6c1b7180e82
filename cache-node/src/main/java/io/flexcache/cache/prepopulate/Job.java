package io.flexcache.cache.prepopulate;

import io.flexcache.admin.api.PrepopulateRequest;
import io.flexcache.admin.api.Prepopulation;
import io.flexcache.admin.text.Sizes;
import io.flexcache.cache.ahead.BackgroundFetch;
import io.flexcache.cache.fetch.Copies;
import io.flexcache.cache.fetch.NameCopies;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.store.Store;
import io.flexcache.store.tree.FileTree;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Volume;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;

/** One prepopulation while it runs: measuring, then fetching. Only the loop may call it. */
public final class Job implements FileFetch.Observer {
    /** Eviction starts at nine tenths, and clients need room too. */
    private static final int MOST_PERCENT = 80;

    /** About what an inode and its name take in the index, which is kept to a quarter of the cache. */
    private static final long INODE_BYTES = 1024;

    private static final int MAX_NAMED = 5;

    private final Loop loop;
    private final Store store;
    private final OriginLink link;
    private final Volume volume;
    private final Copies copies;
    private final NameCopies names;
    private final BackgroundFetch background;
    private final PrepopulateRequest request;
    private final Selection selection;
    private final List<String> firstLacking = new ArrayList<>();
    private Steps steps;
    private Prepopulation.Phase phase = Prepopulation.Phase.MEASURING;
    private Prepopulation.Count total = Prepopulation.Count.NONE;
    private Prepopulation.Count done = Prepopulation.Count.NONE;
    private long indexBytes;
    private long changed;
    private long lacking;

    public Job(
            Loop loop,
            Store store,
            OriginLink link,
            Volume volume,
            Copies copies,
            NameCopies names,
            BackgroundFetch background,
            PrepopulateRequest request) {
        this.loop = loop;
        this.store = store;
        this.link = link;
        this.volume = volume;
        this.copies = copies;
        this.names = names;
        this.background = background;
        this.request = request;
        selection = new Selection(request);
        steps = new Steps(loop, store, link, background::hasRoom);
    }

    /** Gives how it ended. */
    CompletableFuture<Prepopulation> run() {
        return new Walk(volume, copies, names, selection, steps, (inode, _) -> measure(inode))
                .run()
                .thenCompose(_ -> {
                    phase = Prepopulation.Phase.FETCHING;
                    steps = new Steps(loop, store, link, background::hasRoom);
                    return new Walk(volume, copies, names, selection, steps, this::fetch).run();
                })
                .handle((_, thrown) -> thrown == null ? finished() : failed(Futures.cause(thrown)));
    }

    void cancel() {
        steps.fail(new CancellationException());
    }

    private void measure(Attributes inode) {
        indexBytes += INODE_BYTES;
        total = inode.isDirectory() ? total : total.plus(1, inode.usedBytes());
        long capacity = store.room().capacityBytes();
        if (total.bytes() + indexBytes > capacity / 100 * MOST_PERCENT || indexBytes > capacity / 4) {
            throw new Stop(
                    "TooLarge",
                    "The set has at least %s in %d files, and this cache has room for %s in %d. Name less, or grow the cache."
                            .formatted(
                                    Sizes.format(total.bytes()),
                                    total.files(),
                                    Sizes.format(capacity / 100 * MOST_PERCENT),
                                    capacity / 4 / INODE_BYTES));
        }
    }

    private void fetch(Attributes inode, List<Bytes> path) {
        if (!inode.isDirectory()) {
            new FileFetch(volume, copies, steps, background, this, inode, path).start();
        }
    }

    @Override
    public void fetched(long bytes) {
        done = done.plus(0, bytes);
    }

    @Override
    public void ended(List<Bytes> path, FileFetch.Result result) {
        done = done.plus(1, 0);
        if (result == FileFetch.Result.CHANGED) {
            changed++;
        } else if (result == FileFetch.Result.LACKING && ++lacking <= MAX_NAMED) {
            firstLacking.add(FileTree.describe(path));
        }
    }

    private Prepopulation finished() {
        // The set may have changed since it was measured.
        total = done;
        if (lacking > 0) {
            return failed(new Stop(
                    "Incomplete",
                    "%d files could not be cached whole, such as %s. Look for damage in the origin's log, and for dirty data that fills this cache."
                            .formatted(lacking, String.join(", ", firstLacking))));
        }
        return describe(
                Prepopulation.Phase.SUCCEEDED,
                "Cached %s in %d files%s."
                        .formatted(
                                Sizes.format(done.bytes()),
                                done.files(),
                                changed == 0
                                        ? ""
                                        : "; %d changed meanwhile, and may be cached in part".formatted(changed)));
    }

    private Prepopulation failed(Throwable cause) {
        if (cause instanceof CancellationException) {
            return describe(Prepopulation.Phase.CANCELLED, "Cancelled. What was fetched stays in the cache.");
        }
        if (cause instanceof Stop stop) {
            return new Prepopulation(
                    request, Prepopulation.Phase.FAILED, stop.reason(), String.valueOf(stop.getMessage()), done, total);
        }
        Futures.report(cause);
        return describe(Prepopulation.Phase.FAILED, "A request to the origin failed: " + cause.getMessage());
    }

    Prepopulation describe() {
        if (!link.isUp()) {
            return new Prepopulation(
                    request,
                    phase,
                    "OriginUnreachable",
                    "It goes on when the origin is back. " + link.reason(),
                    done,
                    total);
        }
        return describe(phase, phase == Prepopulation.Phase.MEASURING ? "Counting the files." : "Fetching the files.");
    }

    private Prepopulation describe(Prepopulation.Phase now, String message) {
        return new Prepopulation(request, now, now.toString(), message, done, total);
    }
}
