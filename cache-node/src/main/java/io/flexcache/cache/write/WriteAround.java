package io.flexcache.cache.write;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.cache.delegation.OriginClaims;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.cache.mode.CacheMode;
import io.flexcache.peering.Lane;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.codec.Effects;
import io.flexcache.peering.codec.Mutations;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Copy;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.change.Effect;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.loop.Signal;
import io.flexcache.volume.sharing.SiteClaims;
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

    private final Loop loop;
    private final OriginLink link;
    private final CacheMode mode;
    private final SiteClaims clients;
    private final Holds holds;
    private final Outcomes outcomes;
    private final OriginClaims claims;
    private final Map<Long, Operation> unanswered = new LinkedHashMap<>();
    private final Signal answered = new Signal();
    private long lastOperation;
    private long bytesUnderWay;

    /** Operations count up from the run's random name: the origin may still have outcomes from an earlier run. */
    public WriteAround(
            Loop loop,
            long run,
            OriginLink link,
            CacheMode mode,
            SiteClaims clients,
            Holds holds,
            Outcomes outcomes,
            OriginClaims claims) {
        this.claims = claims;
        this.loop = loop;
        this.link = link;
        this.mode = mode;
        this.clients = clients;
        this.holds = holds;
        this.outcomes = outcomes;
        lastOperation = run;
        link.sending().onWider(() -> loop.execute(answered::raise));
    }

    CompletableFuture<Outcome> forward(Caller caller, Mutation mutation, List<InodeId> named) {
        ByteBuffer data = mutation instanceof Mutation.Write write ? write.data() : null;
        requireRoom(data != null);
        return forward(
                caller,
                Wire.Forward.newBuilder()
                        .setMutation(Mutations.encode(mutation))
                        .setWantsWrite(mode.isWriteback()
                                && mode.mayGetWriteDelegations()
                                && named.stream().noneMatch(holds::isAwaited)),
                data);
    }

    CompletableFuture<Outcome> forward(Caller caller, Copy copy) {
        requireRoom(false);
        return forward(caller, Wire.Forward.newBuilder().setCopy(Mutations.encode(copy)), null);
    }

    private void requireRoom(boolean forData) {
        link.requireAskable();
        if (unanswered.size() >= MAX_OPERATIONS
                || (forData && bytesUnderWay >= link.sending().limit())) {
            throw new NotYet(answered.next());
        }
    }

    private CompletableFuture<Outcome> forward(Caller caller, Wire.Forward.Builder request, @Nullable ByteBuffer data) {
        var operation = new Operation(
                request.setOperation(++lastOperation)
                        .setCaller(Mutations.encode(caller))
                        .build(),
                caller,
                data,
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
                link.ask(
                        operation.data == null ? Lane.CONTROL : Lane.BULK,
                        Wire.CacheMessage.newBuilder().setForward(operation.message)),
                answer -> answer.ifPresent(message -> Futures.forward(done(operation, message), finish(operation))),
                refusal -> finish(operation).completeExceptionally(refusal));
    }

    private CompletableFuture<Outcome> finish(Operation operation) {
        unanswered.remove(operation.message.getOperation());
        bytesUnderWay -= operation.message.getSerializedSize();
        loop.execute(answered::raise);
        return operation.result;
    }

    private CompletableFuture<Outcome> done(Operation operation, Wire.OriginMessage message) {
        Outcome outcome = Effects.decode(message.getDone());
        List<Effect> effects = Effects.decode(message.getDone().getEffectsList(), operation.data);
        if (clients.opened(operation.caller, outcome)) {
            // A session that began since the origin recorded it has told the origin otherwise.
            claims.tell(outcome.subject().id());
        }
        outcomes.take(
                message,
                outcome,
                effects,
                operation.message.hasCopy() ? Mutations.decode(operation.message.getCopy()) : null);
        List<InodeId> changed = effects.stream().map(Effect::inode).distinct().toList();
        Wire.Seen.Builder seen = Wire.Seen.newBuilder().setOperation(operation.message.getOperation());
        changed.forEach(inode -> seen.addInodes(inode.value()));
        link.tell(Wire.CacheMessage.newBuilder().setSeen(seen));
        // The origin does not recall the requester, so the delegations of its other clients are recalled here.
        return Attempts.untilDone(loop, () -> {
            changed.forEach(inode -> clients.requireUndelegated(inode, operation.caller.client(), true));
            return completedFuture(outcome);
        });
    }
}
