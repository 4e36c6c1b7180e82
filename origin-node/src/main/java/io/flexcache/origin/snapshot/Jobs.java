package io.flexcache.origin.snapshot;

import io.flexcache.admin.api.SnapshotInfo;
import io.flexcache.volume.UserError;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Runs snapshots and restores one at a time, and remembers how they are for those who ask. Only the loop may call it. */
public final class Jobs {
    static final int MAX_WAITING = 16;
    private static final int MAX_FAILURES = 256;

    /** {@code isRestore} is false for the taking of a snapshot. */
    record Job(boolean isRestore, String name, String owner) {}

    private final Loop loop;
    private final Map<Job, CompletableFuture<?>> pending = new LinkedHashMap<>();
    private final SequencedMap<Job, String> failures = new LinkedHashMap<>();
    private CompletableFuture<?> last = Futures.done();

    public Jobs(Loop loop) {
        this.loop = loop;
    }

    <T> CompletableFuture<T> add(Job job, Supplier<CompletableFuture<T>> work) {
        if (pending.containsKey(job) || pending.size() >= MAX_WAITING) {
            throw new UserError(
                    pending.containsKey(job)
                            ? "That is already under way."
                            : "%d snapshots and restores are waiting. Try again later.".formatted(MAX_WAITING));
        }
        var result = new CompletableFuture<T>();
        pending.put(job, result);
        return inTurn(work, result, () -> pending.remove(job));
    }

    /** For a mirror's work, which no snapshot may see half done. The caller has one such at a time. */
    public <T> CompletableFuture<T> alone(Supplier<CompletableFuture<T>> work) {
        return inTurn(work, new CompletableFuture<>(), () -> {});
    }

    private <T> CompletableFuture<T> inTurn(
            Supplier<CompletableFuture<T>> work, CompletableFuture<T> result, Runnable ended) {
        last = last.thenCompose(_ -> loop.submit(work)).handle((value, thrown) -> {
            ended.run();
            return thrown == null ? result.complete(value) : result.completeExceptionally(Futures.cause(thrown));
        });
        return result;
    }

    List<Job> pending() {
        return List.copyOf(pending.keySet());
    }

    /** For a program that asks again and again: starts the job unless it is under way, or tells why it failed. */
    SnapshotInfo ensure(Job job, Supplier<CompletableFuture<?>> start) {
        // A restore that has failed is never tried again in its owner's name.
        String failure = job.isRestore ? failures.get(job) : failures.remove(job);
        if (failure != null) {
            return new SnapshotInfo(job.name, SnapshotInfo.State.FAILED, null, job.owner, failure);
        }
        if (!pending.containsKey(job)) {
            Futures.when(start.get(), _ -> {}, thrown -> {
                failures.put(job, String.valueOf(thrown.getMessage()));
                if (failures.size() > MAX_FAILURES) {
                    failures.pollFirstEntry();
                }
            });
        }
        return describe(job);
    }

    static SnapshotInfo describe(Job job) {
        return new SnapshotInfo(
                job.name,
                SnapshotInfo.State.PENDING,
                null,
                job.owner,
                job.isRestore ? "The volume is being restored." : "Waiting for the caches' dirty data.");
    }
}
