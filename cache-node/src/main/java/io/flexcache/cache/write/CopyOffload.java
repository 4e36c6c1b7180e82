package io.flexcache.cache.write;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.cache.delegation.Opposition;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.cache.read.Reader;
import io.flexcache.peering.Protocol;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Copy;
import io.flexcache.volume.Failure;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Volume;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.change.Plan;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.loop.Signal;
import io.flexcache.volume.sharing.Use;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Has the origin make a client's copy. That takes round trips and a working link, which a copy into a file that the cache
 * holds would not need if the client made it. So a small one is a read and a write here, and without a link a large one is
 * left to the client. Only the loop may call it.
 */
public final class CopyOffload {
    /** A request for a copy is small, so the server's bound on the memory of calls does not cover its data. */
    private static final int MAX_BYTES_IN_MEMORY = 8 * Volume.MAX_TRANSFER_BYTES;

    private final Loop loop;
    private final OriginLink link;
    private final Plans plans;
    private final Holds holds;
    private final Reader reader;
    private final Writer writer;
    private final WriteAround writeAround;
    private final Opposition opposition;
    private final Signal freed = new Signal();
    private int bytesInMemory;

    public CopyOffload(
            Loop loop,
            OriginLink link,
            Plans plans,
            Holds holds,
            Reader reader,
            Writer writer,
            WriteAround writeAround,
            Opposition opposition) {
        this.opposition = opposition;
        this.loop = loop;
        this.link = link;
        this.plans = plans;
        this.holds = holds;
        this.reader = reader;
        this.writer = writer;
        this.writeAround = writeAround;
    }

    public CompletableFuture<Copy.Result> copy(Caller caller, Copy copy) {
        long cameAt = loop.nanos();
        return Attempts.patiently(loop, () -> attempt(caller, copy, cameAt))
                .exceptionallyCompose(refusal -> VolumeException.failureOf(refusal) == Failure.TRY_LATER
                                && !link.isConnected()
                                && holds.has(copy.target())
                        ? completedFuture(Copy.Declined.THIS_TIME)
                        : failedFuture(refusal));
    }

    private CompletableFuture<Copy.Result> attempt(Caller caller, Copy copy, long cameAt) {
        link.requireUnrefused();
        if (!link.originKnows(Protocol.COPY).orElse(true)) {
            return completedFuture(Copy.Declined.ALWAYS);
        }
        if (holds.has(copy.target())) {
            holds.requireFlushedByClients(copy.source(), caller);
            Plan plan = plans.plan(caller, copy);
            if (plan.effects().isEmpty()) {
                return completedFuture(copy.done(plan.outcome()));
            }
            Attributes source = requireNonNull(plan.outcome().before().get(copy.source()));
            // A write would fill the holes. That costs an SMB client less than its lease, which would go with the
            // delegation.
            boolean mayFill =
                    source.usedBytes() == source.size() || caller.terms().open().length() > 0;
            if (copy.count(source) <= Volume.MAX_TRANSFER_BYTES && mayFill) {
                return readAndWrite(caller, copy, (int) copy.count(source));
            }
        }
        link.requireAskable();
        holds.release(copy, caller, cameAt);
        opposition.requireNoneHere(Use.of(caller, copy));
        return holds.forwarded(List.of(copy.target()), writeAround.forward(caller, copy))
                .thenApply(copy::done);
    }

    private CompletableFuture<Copy.Result> readAndWrite(Caller caller, Copy copy, int count) {
        if (bytesInMemory + count > MAX_BYTES_IN_MEMORY) {
            throw new NotYet(freed.next());
        }
        ByteBuffer data = ByteBuffer.allocate(count);
        bytesInMemory += count;
        return reader.read(caller, copy.source(), copy.sourceOffset(), data)
                .thenCompose(read -> {
                    if (read.count() != count || copy.count(read.file()) != count) {
                        throw new VolumeException(Failure.TRY_LATER);
                    }
                    return writer.prepare(caller, new Mutation.Write(copy.target(), copy.targetOffset(), data), true)
                            .get();
                })
                .whenComplete((_, _) -> {
                    bytesInMemory -= count;
                    loop.execute(freed::raise);
                })
                .thenApply(written -> new Copy.Done(count, written.subject()));
    }
}
