package io.flexcache.cache.prepopulate;

import io.flexcache.cache.ahead.BackgroundFetch;
import io.flexcache.cache.fetch.Copies;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.Volume;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Brings one file, in steps that overlap. Only the loop may call it. */
final class FileFetch {
    private static final int MAX_ROUNDS = 3;

    /** Smaller holes are fetched, as a few bytes each, so that reading them needs no origin. Larger ones are passed over. */
    private static final long LARGE_HOLES_BYTES = 64 << 20;

    /** What became of a file. */
    enum Result {
        CACHED,
        CHANGED,
        LACKING
    }

    /** Hears how a file gets on. */
    interface Observer {
        void fetched(long bytes);

        void ended(List<Bytes> path, Result result);
    }

    private final Volume volume;
    private final Copies copies;
    private final Steps steps;
    private final BackgroundFetch background;
    private final Observer observer;
    private final Attributes file;
    private final List<Bytes> path;
    private long uncountedBytes;
    private int openSteps;
    private Result result = Result.CACHED;

    FileFetch(
            Volume volume,
            Copies copies,
            Steps steps,
            BackgroundFetch background,
            Observer observer,
            Attributes file,
            List<Bytes> path) {
        this.volume = volume;
        this.copies = copies;
        this.steps = steps;
        this.background = background;
        this.observer = observer;
        this.file = file;
        this.path = path;
        uncountedBytes = file.usedBytes();
    }

    void start() {
        add(() -> file.size() - file.usedBytes() > LARGE_HOLES_BYTES ? seek(0) : range(0, file.size()));
    }

    private void add(Supplier<CompletableFuture<?>> step) {
        openSteps++;
        steps.add(() -> step.get().thenRun(() -> {
            if (--openSteps == 0) {
                count(uncountedBytes);
                observer.ended(path, result);
            }
        }));
    }

    private void count(long bytes) {
        observer.fetched(Math.min(bytes, uncountedBytes));
        uncountedBytes -= Math.min(bytes, uncountedBytes);
    }

    private CompletableFuture<Void> seek(long from) {
        return steps.insist(() -> volume.seek(Caller.ROOT, file.id(), from, false))
                .thenCompose(data -> steps.insist(() -> volume.seek(Caller.ROOT, file.id(), data, true))
                        .thenAccept(hole -> {
                            add(() -> range(data, hole));
                            add(() -> seek(hole));
                        }))
                .exceptionallyCompose(thrown -> VolumeException.failureOf(thrown) == Failure.PAST_END
                        ? Futures.done()
                        : CompletableFuture.failedFuture(thrown));
    }

    private CompletableFuture<Void> range(long start, long end) {
        long stepBytes = background.stepBytes();
        long until = start + Math.min(end - start, stepBytes - start % stepBytes);
        if (until < end) {
            add(() -> range(until, end));
        }
        return bring(start, until, MAX_ROUNDS).thenRun(() -> count(until - start));
    }

    private CompletableFuture<Void> bring(long start, long end, int roundsLeft) {
        return steps.insist(() -> {
            Attributes now = copies.current(file.id());
            long until = Math.min(end, now.size());
            boolean changed = now.change() != file.change();
            if (changed && result == Result.CACHED) {
                result = Result.CHANGED;
            }
            if (start >= until || background.has(now, start, until)) {
                return Futures.done();
            }
            if (roundsLeft == 0) {
                result = changed ? result : Result.LACKING;
                return Futures.done();
            }
            // A round that a broken link ended does not count.
            return background
                    .fetch(now, start, until)
                    .thenCompose(_ -> bring(start, end, steps.isLinkUp() ? roundsLeft - 1 : roundsLeft));
        });
    }
}
