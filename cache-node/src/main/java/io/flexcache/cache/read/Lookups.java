package io.flexcache.cache.read;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.cache.fetch.Copies;
import io.flexcache.cache.fetch.NameCopies;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Listing;
import io.flexcache.volume.Volume;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.windows.WindowsCalls;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Attributes, names and listings. Only the loop may call it. */
public final class Lookups {
    /** A name may keep moving to another inode while it is looked up. */
    private static final int MAX_LOOKUPS = 4;

    private final Loop loop;
    private final Copies copies;
    private final NameCopies names;
    private final ReadWatchers watchers;

    public Lookups(Loop loop, Copies copies, NameCopies names, ReadWatchers watchers) {
        this.loop = loop;
        this.copies = copies;
        this.names = names;
        this.watchers = watchers;
    }

    public CompletableFuture<Attributes> attributes(InodeId inode) {
        return attempting(
                () -> watchers.treeWalk().attributesMissed(inode), () -> completedFuture(copies.current(inode)));
    }

    public CompletableFuture<Attributes> lookup(Caller caller, InodeId directory, Bytes name) {
        return lookup(caller, directory, name, false, MAX_LOOKUPS).thenApply(WindowsCalls.Named::inode);
    }

    /** In any case. */
    public CompletableFuture<WindowsCalls.Named> find(Caller caller, InodeId directory, Bytes name) {
        return lookup(caller, directory, name, true, MAX_LOOKUPS);
    }

    /** In two steps, so that each needs only one delegation at a time. */
    private CompletableFuture<WindowsCalls.Named> lookup(
            Caller caller, InodeId directory, Bytes name, boolean inAnyCase, int triesLeft) {
        Runnable missed = () -> watchers.treeWalk().lookupMissed(caller.uid(), directory);
        CompletableFuture<Entry> named =
                attempting(missed, () -> completedFuture(names.resolve(caller, directory, name, inAnyCase)));
        // A lookup is one miss, even if both of its steps wait.
        Runnable missedToo = named.isDone() ? missed : () -> {};
        return named.thenCompose(found -> attempting(missedToo, () -> {
                    watchers.treeWalk().lookedUp(directory, found.inode());
                    return completedFuture(new WindowsCalls.Named(found.name(), copies.current(found.inode())));
                })
                .exceptionallyCompose(thrown -> {
                    if (VolumeException.failureOf(thrown) != Failure.STALE) {
                        return failedFuture(thrown);
                    }
                    return triesLeft == 1
                            ? failedFuture(new VolumeException(Failure.TRY_LATER))
                            : lookup(caller, directory, name, inAnyCase, triesLeft - 1);
                }));
    }

    public CompletableFuture<Listing> list(Caller caller, InodeId directory, long afterCookie, int limit) {
        int count = Math.clamp(limit, 1, Volume.MAX_LISTING_ENTRIES);
        return attempting(
                        () -> watchers.treeWalk().listingMissed(caller.uid(), directory),
                        () -> names.list(caller, directory, afterCookie, count))
                .thenApply(page -> {
                    Listing listing = page.orElseThrow(() -> new VolumeException(Failure.TRY_LATER));
                    watchers.listed(caller, listing.directory());
                    return listing;
                });
    }

    /** Runs {@code missed} if the attempt does not go through at once. */
    private <T> CompletableFuture<T> attempting(Runnable missed, Supplier<CompletableFuture<T>> attempt) {
        CompletableFuture<T> result = Attempts.patiently(loop, attempt);
        if (!result.isDone()) {
            missed.run();
        }
        return result;
    }
}
