package io.flexcache.volume.sharing;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * A node's opens and locks, with the threading rules of {@code Volume}. They conflict with those of every other site.
 * Permissions are the file server's to check.
 *
 * <p>A node starts in grace: it has forgotten its clients' claims, and keeps other sites from taking conflicting ones
 * until {@link #endGrace}. Nor does it let the files change that they held delegations of. Reclaims are ordinary calls; the server refuses its clients' other claims meanwhile.
 */
public interface Sharing {
    /** Sets the owner's open of the file, in place of any earlier one, or fails with {@code SHARE_DENIED}. */
    CompletableFuture<Void> open(InodeId file, Claim.Open open);

    CompletableFuture<Void> close(InodeId file, Owner owner);

    /** Drops the owner's open and its locks, and completes once no request at any site would meet them. */
    default CompletableFuture<Void> release(InodeId file, Owner owner) {
        return unlock(file, owner, 0, -1).thenCompose(_ -> close(file, owner));
    }

    /** Takes the lock, which replaces the owner's own over that range, or gives a lock that stands in its way. */
    CompletableFuture<Optional<Claim.Lock>> lock(InodeId file, Claim.Lock lock);

    /** Gives a lock that would stand in the way. */
    CompletableFuture<Optional<Claim.Lock>> test(InodeId file, Claim.Lock lock);

    CompletableFuture<Void> unlock(InodeId file, Owner owner, long first, long last);

    /** Drops every open, lock and delegation of a client. */
    CompletableFuture<Void> releaseClient(Bytes client);

    /** Records the delegation if the node can back it without waiting, and says whether it did. */
    CompletableFuture<Boolean> delegate(ClientDelegation delegation);

    void undelegate(ClientDelegation delegation);

    /** The clients that may reclaim after a restart. */
    CompletableFuture<Set<Bytes>> recordedClients();

    /** Adds a client to that set or removes it, durably. */
    CompletableFuture<Void> recordClient(Bytes client, boolean present);

    /** Adds a client to that set, with the lease by which it times its renewals. */
    default CompletableFuture<Void> recordClient(Bytes client, Duration lease) {
        return recordClient(client, true);
    }

    /** The longest lease of a recorded client, which may take that long to notice the restart. */
    default CompletableFuture<Duration> longestRecordedLease() {
        return CompletableFuture.completedFuture(Duration.ZERO);
    }

    /**
     * Says that a client is silent past its lease. Its opens and locks stand until one is in somebody's way, at any site.
     * The node then runs {@code wanted}, which must not block, and holds that request until {@link #releaseClient} or
     * {@link #heardFrom}.
     */
    default void fellSilent(Bytes client, Runnable wanted) {
        wanted.run();
    }

    /** Says that a silent client has spoken again. */
    default void heardFrom(Bytes client) {}

    /** Says that a client has no delegation from before the restart left but those that {@link #delegate} has backed. */
    default void reclaimed(Bytes client) {}

    /** Completes once the node can decide reclaims. The time that clients are given for them counts from then. */
    default CompletableFuture<Void> reclaimable() {
        return CompletableFuture.allOf();
    }

    void endGrace();
}
