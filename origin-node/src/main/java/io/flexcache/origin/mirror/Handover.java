package io.flexcache.origin.mirror;

import io.flexcache.origin.delegation.Gate;
import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Peers;
import io.flexcache.origin.peer.Standing;
import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.origin.snapshot.Recalling;
import io.flexcache.peering.Protocol;
import io.flexcache.store.Store;
import io.flexcache.volume.UserError;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Loop;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.logging.Logger;

/** Ends an origin's service for good, when a mirror takes over. Only the loop may call it. */
public final class Handover {
    private static final Logger LOG = Logger.getLogger(Handover.class.getName());

    private final Loop loop;
    private final Store store;
    private final Standing standing;
    private final Peers peers;
    private final Gate gate;
    private final Function<String, Recalling> recalls;

    public Handover(
            Loop loop, Store store, Standing standing, Peers peers, Gate gate, Function<String, Recalling> recalls) {
        this.loop = loop;
        this.store = store;
        this.standing = standing;
        this.peers = peers;
        this.gate = gate;
        this.recalls = recalls;
        standing.fence().ifPresent(_ -> gate.admit(this, Gate.Admitted.NOBODY));
    }

    /** First has every delegation back, so that the tree and the recorded locks are all there is. A cache that is away fails it. */
    CompletableFuture<Void> inOrder(Peer successor, BooleanSupplier stillWanted) {
        Recalling recalling = recalls.apply("hand over to the mirror");
        return Attempts.untilDone(loop, () -> {
                    if (!stillWanted.getAsBoolean()) {
                        throw new UserError("The mirror has gone.");
                    }
                    peers.all().stream()
                            .filter(peer -> peer.connection() != null && !peer.knows(Protocol.ERAS))
                            .findFirst()
                            .ifPresent(old -> {
                                throw new UserError(
                                        "Cannot hand over to the mirror: the %s is too old to follow. Upgrade it first."
                                                .formatted(old));
                            });
                    store.requireReadyFor(List.of());
                    recalling.writes();
                    recalling.reads();
                    recalling.locks();
                    return fence(successor);
                })
                .whenComplete((_, _) -> recalling.end());
    }

    /** Nothing is served from now on, and the caches look for the successor. */
    CompletableFuture<Void> fence(Peer successor) {
        gate.admit(this, Gate.Admitted.NOBODY);
        if (standing.fence().isEmpty()) {
            store.tables()
                    .put(OriginSchema.FENCE, new OriginSchema.Fence(successor.id(), successor.name(), loop.now()));
            LOG.warning(
                    () -> "This origin serves no more, since its mirror \"%s\" takes over".formatted(successor.name()));
        }
        peers.all()
                .forEach(peer ->
                        Optional.ofNullable(peer.connection()).ifPresent(link -> link.close("a mirror takes over")));
        return store.sync();
    }
}
