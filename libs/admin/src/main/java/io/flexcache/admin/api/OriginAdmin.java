package io.flexcache.admin.api;

import io.flexcache.volume.UserError;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A running origin. Any thread may call it; futures fail with a {@code UserError} when the request is at fault. */
public interface OriginAdmin {
    CompletableFuture<OriginStatus> status();

    void apply(OriginSettings settings);

    CompletableFuture<IssuedOffer> offer(OfferRequest request);

    /** Cuts a cache off for good. Fails while it holds write delegations, unless forced, which revokes them. */
    CompletableFuture<Void> removeCache(String idOrName, boolean force);

    /** At most {@code limit} delegations: those with waiters first, then write delegations. */
    CompletableFuture<List<DelegationInfo>> delegations(int limit);

    /** Gives the write delegations that the request covers, and revokes them if it is confirmed. */
    CompletableFuture<List<DelegationInfo>> revoke(RevokeRequest request);

    default CompletableFuture<IssuedOffer> offerToMirror(OfferRequest request) {
        throw new UserError("this origin cannot have mirrors");
    }

    default CompletableFuture<MirrorStatus> promote(PromotionRequest request) {
        throw new UserError("this origin is no mirror");
    }

    default SnapshotAdmin snapshots() {
        throw new UserError("this origin keeps no snapshots");
    }

    default TransferAdmin transfers() {
        throw new UserError("this origin cannot import or export");
    }

    /** In the order of the setting. */
    default CompletableFuture<List<QuotaUsage>> quotas() {
        return CompletableFuture.completedFuture(List.of());
    }
}
