package io.flexcache.cache.write;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.cache.Cache;
import io.flexcache.peering.Lane;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.Turns;
import io.flexcache.peering.codec.Effects;
import io.flexcache.peering.codec.Mutations;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Caller;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.change.Effect;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.loop.Signal;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Sends mutations to the origin, many at once. One that has left is never given up on, since it may have run: it is sent
 * again after a broken link, and the origin answers a repeat from its record. Only the loop may call it.
 */
public final class WriteAround {
    private static final int MAX_OPERATIONS = Protocol.MAX_REQUESTS / 4;

    private record Operation(
            Wire.Forward message, Caller caller, @Nullable ByteBuffer data, CompletableFuture<Outcome> result) {}

    private final Cache cache;
    private final Map<Long, Operation> unanswered = new LinkedHashMap<>();
    private final Signal answered = new Signal();
    private final Turns turns;
    private long lastOperation;
    private long bytesUnderWay;

    /** Operations count up from the run's random name: the origin may still have outcomes from an earlier run. */
    public WriteAround(Cache cache, long run) {
        lastOperation = run;
        this.cache = cache;
        turns = new Turns(cache.loop());
        cache.link().sending().onWider(() -> cache.loop().execute(answered::raise));
    }

    /** Notes that a mutation which only the origin can run has waited for the cache to give the inode back. */
    void waited(InodeId inode, long sinceNanos) {
        turns.waited(inode, PeerId.ORIGIN, sinceNanos);
    }

    /** Whether such a mutation may be about to come again, so that the cache should not take the inode. */
    boolean isAwaited(InodeId inode) {
        return turns.isOwedToOtherThan(cache.id(), inode);
    }

    CompletableFuture<Outcome> forward(Caller caller, Mutation mutation, List<InodeId> named) {
        cache.link().requireAskable();
        if (unanswered.size() >= MAX_OPERATIONS
                || (mutation instanceof Mutation.Write
                        && bytesUnderWay >= cache.link().sending().limit())) {
            throw new NotYet(answered.next());
        }
        var operation = new Operation(
                Wire.Forward.newBuilder()
                        .setOperation(++lastOperation)
                        .setCaller(Mutations.encode(caller))
                        .setMutation(Mutations.encode(mutation))
                        .setWantsWrite(cache.isWriteback()
                                && cache.mayGetWriteDelegations()
                                && named.stream().noneMatch(this::isAwaited))
                        .build(),
                caller,
                mutation instanceof Mutation.Write write ? write.data() : null,
                new CompletableFuture<>());
        unanswered.put(lastOperation, operation);
        bytesUnderWay += operation.message.getSerializedSize();
        send(operation);
        return operation.result;
    }

    public List<Long> unanswered() {
        return List.copyOf(unanswered.keySet());
    }

    public void linkUp() {
        List.copyOf(unanswered.values()).forEach(this::send);
    }

    private void send(Operation operation) {
        Futures.when(
                cache.link()
                        .ask(
                                operation.data == null ? Lane.CONTROL : Lane.BULK,
                                Wire.CacheMessage.newBuilder().setForward(operation.message)),
                answer -> answer.ifPresent(message -> Futures.forward(done(operation, message), finish(operation))),
                refusal -> finish(operation).completeExceptionally(refusal));
    }

    private CompletableFuture<Outcome> finish(Operation operation) {
        unanswered.remove(operation.message.getOperation());
        bytesUnderWay -= operation.message.getSerializedSize();
        cache.loop().execute(answered::raise);
        return operation.result;
    }

    private CompletableFuture<Outcome> done(Operation operation, Wire.OriginMessage message) {
        Outcome outcome = Effects.decode(message.getDone());
        List<Effect> effects = Effects.decode(message.getDone().getEffectsList(), operation.data);
        try {
            cache.copies().update(outcome, effects);
        } catch (VolumeException diskFailed) {
            // The grants find the copy out of date, and drop it.
        }
        cache.copies().accept(message);
        cache.names().learn(effects);
        List<InodeId> changed = effects.stream().map(Effect::inode).distinct().toList();
        Wire.Seen.Builder seen = Wire.Seen.newBuilder().setOperation(operation.message.getOperation());
        changed.forEach(inode -> seen.addInodes(inode.value()));
        cache.link().tell(Wire.CacheMessage.newBuilder().setSeen(seen));
        // The origin does not recall the requester, so the delegations of its other clients are recalled here.
        return Attempts.untilDone(cache.loop(), () -> {
            changed.forEach(inode -> cache.clients().requireUndelegated(inode, operation.caller.client(), true));
            return completedFuture(outcome);
        });
    }
}
