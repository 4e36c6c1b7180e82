package io.flexcache.replication.mirror;

import io.flexcache.peering.trust.Certificates;
import io.flexcache.replication.step.Step;
import io.flexcache.replication.step.Steps;
import io.flexcache.store.disk.Index;
import io.flexcache.store.table.Encoder;
import io.flexcache.volume.Bytes;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;

/** A hash of the index's rows at one entry of the log. Replicas that have the same entry must have the same hash. */
public record IndexSum(long index, Bytes hash) {
    public static final IndexSum NONE = new IndexSum(0, Bytes.EMPTY);

    private static final int STEP_BYTES = 1 << 20;

    /** Returns once it has its view of the rows, and hashes them on a thread of its own. */
    static CompletableFuture<IndexSum> take(Index rows, long index) {
        var viewed = new CompletableFuture<Void>();
        var sum = new CompletableFuture<IndexSum>();
        Thread.ofPlatform().daemon().name("index-sum").start(() -> {
            try (var all = new AllRows(rows)) {
                viewed.complete(null);
                Bytes hash = Bytes.EMPTY;
                for (Step.Rows next = all.next(STEP_BYTES); !next.changes().isEmpty(); next = all.next(STEP_BYTES)) {
                    hash = Certificates.sha256(Bytes.of(new Encoder()
                            .bytes(hash)
                            .array(Steps.encode(next).toByteArray())
                            .toArray()));
                }
                sum.complete(new IndexSum(index, hash));
            } catch (IOException e) {
                sum.completeExceptionally(e);
            } finally {
                viewed.complete(null);
            }
        });
        viewed.join();
        return sum;
    }

    public boolean contradicts(IndexSum other) {
        return index == other.index && !hash.equals(other.hash);
    }
}
