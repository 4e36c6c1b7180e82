package io.flexcache.replication.lead;

import io.flexcache.replication.mirror.Monitors;
import io.flexcache.replication.raft.Raft;
import io.flexcache.replication.step.Batches;
import io.flexcache.replication.step.Part;
import io.flexcache.replication.step.Step;
import io.flexcache.replication.step.Steps;
import io.flexcache.volume.loop.Futures;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;

/**
 * One spell as leader: it gathers steps in batches and proposes them in order. After its end nothing that waits here
 * returns, so the store answers nobody with an error that the next leader would not give. Any thread may call it.
 */
public final class Term {
    private static final int BATCH_BYTES = 1 << 20;

    /** Of steps that are not in this replica's files yet. Past it, writing blocks as on a slow disk. */
    private static final long MAX_PENDING_BYTES = 32 << 20;

    private static final Duration HELD_BACK = Duration.ofMillis(50);
    private static final Duration RENEWAL = Duration.ofMillis(500);

    /** Where parts go. See {@link Raft#propose}. */
    public interface Majority {
        CompletableFuture<Void> propose(Part part);
    }

    private static final class Batch {
        final long number;
        final List<Runnable> whenApplied = new ArrayList<>();
        final CompletableFuture<Void> committed = new CompletableFuture<>();
        final CompletableFuture<Void> applied = new CompletableFuture<>();
        ByteString steps = ByteString.EMPTY;

        Batch(long number) {
            this.number = number;
        }
    }

    private final long number;
    private final Majority majority;
    private final Consumer<String> ended;
    private final Lease lease = new Lease();

    /** Keeps proposals in order. Ratis completes them under its own lock, so they are not made under the monitor. */
    private final ReentrantLock proposing = new ReentrantLock();

    private final Queue<Batch> unapplied = new ArrayDeque<>();
    private Batch open = new Batch(1);
    private CompletableFuture<Void> lastCommit = Futures.done();
    private long pendingBytes;
    private long proposedAt;
    private boolean over;
    private volatile boolean heldBack;

    /** {@code ended} hears why a proposal has failed. */
    public Term(long number, Majority majority, Consumer<String> ended) {
        this.number = number;
        this.majority = majority;
        this.ended = ended;
    }

    public long number() {
        return number;
    }

    public Lease lease() {
        return lease;
    }

    /** The step is proposed with the next commit at the latest. */
    void add(Step step, Runnable whenApplied) {
        if (gather(step, whenApplied).steps.size() >= BATCH_BYTES) {
            var _ = propose(false);
            if (heldBack) {
                Monitors.pause(HELD_BACK);
            }
        }
    }

    /** Has each full batch wait a little. */
    public void holdBack(boolean on) {
        heldBack = on;
    }

    private Batch gather(Step step, Runnable whenApplied) {
        ByteString encoded = Steps.encode(step);
        synchronized (this) {
            Monitors.await(this, () -> !over && pendingBytes < MAX_PENDING_BYTES);
            pendingBytes += encoded.size();
            open.steps = open.steps.concat(encoded);
            open.whenApplied.add(whenApplied);
            return open;
        }
    }

    /** Returns once a majority has every step so far. */
    void commit() {
        propose(false).join();
    }

    /** Returns once a majority has the step, and this replica's files too. */
    void take(Step step) {
        Batch batch = gather(step, () -> {});
        var _ = propose(false);
        batch.applied.join();
    }

    /** Call it first, and then often. It sends what has been left lying, and an empty batch if the lease needs one. */
    public void renew() {
        synchronized (this) {
            if (open.number > 1 && (System.nanoTime() - proposedAt < RENEWAL.toNanos() || unapplied.size() > 100)) {
                return;
            }
        }
        var _ = propose(true);
    }

    /** Stops serving for good, and tells the others so. Completes once a majority has all that was written. */
    public CompletableFuture<Void> release() {
        lease.end();
        proposing.lock();
        try {
            Batch last;
            synchronized (this) {
                if (over) {
                    return new CompletableFuture<>();
                }
                over = true;
                open.steps = open.steps.concat(Steps.encode(new Step.Release()));
                last = close();
            }
            send(last);
            return last.committed;
        } finally {
            proposing.unlock();
        }
    }

    private CompletableFuture<Void> propose(boolean evenIfEmpty) {
        proposing.lock();
        try {
            Batch batch;
            synchronized (this) {
                if (over) {
                    return new CompletableFuture<>();
                }
                if (open.steps.isEmpty() && !evenIfEmpty) {
                    return lastCommit;
                }
                batch = close();
            }
            send(batch);
            return batch.committed;
        } finally {
            proposing.unlock();
        }
    }

    private Batch close() {
        Batch batch = open;
        open = new Batch(batch.number + 1);
        unapplied.add(batch);
        lastCommit = batch.committed;
        proposedAt = System.nanoTime();
        return batch;
    }

    private void send(Batch batch) {
        Lease.Moment sent = Lease.Moment.now();
        for (Part part : Part.of(number, batch.number, batch.steps)) {
            CompletableFuture<Void> proposal = majority.propose(part);
            // Asked first, since nothing may follow a part that the log lacks.
            boolean refused = proposal.isCompletedExceptionally();
            Futures.when(
                    proposal,
                    _ -> {
                        if (part.last()) {
                            lease.renew(sent);
                            batch.committed.complete(null);
                        }
                    },
                    this::fail);
            if (refused) {
                return;
            }
        }
    }

    private void fail(Throwable cause) {
        lease.end();
        synchronized (this) {
            over = true;
        }
        ended.accept(String.valueOf(cause.getMessage()));
    }

    /** Hears of each batch that this replica's files have taken. */
    public synchronized void applied(Batches.Batch taken) {
        Batch first = unapplied.peek();
        if (first != null && taken.end().term() == number && taken.number() == first.number) {
            unapplied.remove();
            first.whenApplied.forEach(Runnable::run);
            pendingBytes -= first.steps.size();
            first.applied.complete(null);
            notifyAll();
        }
    }
}
