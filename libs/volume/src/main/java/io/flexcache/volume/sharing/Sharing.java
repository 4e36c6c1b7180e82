package io.flexcache.volume.sharing;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * A node's opens and locks, with the threading rules of {@code Volume}. They conflict with those of every other site.
 * Permissions are the file server's to check.
 *
 * <p>A node starts in grace: it has forgotten its clients' claims, and keeps other sites from taking conflicting ones
 * until {@link #endGrace}. Reclaims are ordinary calls; the server refuses its clients' other claims meanwhile.
 */
public interface Sharing {
    /** Sets the owner's open of the file, in place of any earlier one, or fails with {@code SHARE_DENIED}. */
    CompletableFuture<Void> open(InodeId file, Claim.Open open);

    CompletableFuture<Void> close(InodeId file, Owner owner);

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

    /** Completes once the node can decide reclaims. The time that clients are given for them counts from then. */
    default CompletableFuture<Void> reclaimable() {
        return CompletableFuture.allOf();
    }

    void endGrace();
}
