package io.flexcache.node.stop;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.volume.loop.Futures;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A role's own part in a stop. Any thread may call it. */
public interface Departure {
    /** Starts to flush, or goes on with it. Says what is left, as a sentence, until it is done or has given up. */
    default CompletableFuture<Optional<String>> drain() {
        return completedFuture(Optional.empty());
    }

    default CompletableFuture<Long> connectedCaches() {
        return completedFuture(0L);
    }

    /** Completes when the clients hold nothing that rests on the node's own delegations. */
    default CompletableFuture<Void> recallFromClients() {
        return Futures.done();
    }

    /** Completes when the origin has all that the node can give back. No client is served by then. */
    default CompletableFuture<Void> handBack() {
        return Futures.done();
    }

    /** What an administrator must know is still in the data folder. */
    default CompletableFuture<Optional<String>> leftBehind() {
        return completedFuture(Optional.empty());
    }
}
