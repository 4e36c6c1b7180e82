package io.flexcache.origin.admin;

import io.flexcache.admin.api.DelegationInfo;
import io.flexcache.admin.api.IssuedOffer;
import io.flexcache.admin.api.MirrorStatus;
import io.flexcache.admin.api.OfferRequest;
import io.flexcache.admin.api.OriginAdmin;
import io.flexcache.admin.api.OriginSettings;
import io.flexcache.admin.api.OriginStatus;
import io.flexcache.admin.api.PromotionRequest;
import io.flexcache.admin.api.QuotaUsage;
import io.flexcache.admin.api.RevokeRequest;
import io.flexcache.admin.api.SnapshotAdmin;
import io.flexcache.admin.api.TransferAdmin;
import io.flexcache.origin.mirror.Mirroring;
import io.flexcache.origin.quota.Quotas;
import io.flexcache.origin.snapshot.SnapshotAdministration;
import io.flexcache.origin.snapshot.Snapshots;
import io.flexcache.origin.transfer.Transfers;
import io.flexcache.peering.Traffic;
import io.flexcache.volume.loop.Loop;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Carries out an administrator's requests on the origin's loop. Any thread may call it. */
public final class OriginAdministration implements OriginAdmin {

    private final Loop loop;
    private final Traffic traffic;
    private final Consumer<OriginSettings> apply;
    private final OriginReport report;
    private final Invitations invitations;
    private final Holders holders;
    private final Quotas quotas;
    private final Snapshots snapshots;
    private final Transfers transfers;
    private final Mirroring mirroring;

    public OriginAdministration(
            Loop loop,
            Traffic traffic,
            Consumer<OriginSettings> apply,
            OriginReport report,
            Invitations invitations,
            Holders holders,
            Quotas quotas,
            Snapshots snapshots,
            Transfers transfers,
            Mirroring mirroring) {
        this.mirroring = mirroring;
        this.loop = loop;
        this.traffic = traffic;
        this.apply = apply;
        this.report = report;
        this.invitations = invitations;
        this.holders = holders;
        this.quotas = quotas;
        this.snapshots = snapshots;
        this.transfers = transfers;
    }

    @Override
    public CompletableFuture<OriginStatus> status() {
        return loop.call(() -> report.status(traffic, mirroring.status()));
    }

    @Override
    public void apply(OriginSettings settings) {
        loop.execute(() -> apply.accept(settings));
    }

    @Override
    public CompletableFuture<IssuedOffer> offer(OfferRequest request) {
        return invitations.offer(request, false);
    }

    @Override
    public CompletableFuture<IssuedOffer> offerToMirror(OfferRequest request) {
        return invitations.offer(request, true);
    }

    @Override
    public CompletableFuture<MirrorStatus> promote(PromotionRequest request) {
        return loop.submit(() -> mirroring.promote(request));
    }

    @Override
    public CompletableFuture<Void> removeCache(String idOrName, boolean force) {
        return loop.submit(() -> holders.remove(idOrName, force));
    }

    @Override
    public CompletableFuture<List<DelegationInfo>> delegations(int limit) {
        return loop.call(() -> holders.list(limit));
    }

    @Override
    public CompletableFuture<List<DelegationInfo>> revoke(RevokeRequest request) {
        return loop.submit(() -> holders.revoke(request));
    }

    @Override
    public CompletableFuture<List<QuotaUsage>> quotas() {
        return loop.call(quotas::describe);
    }

    @Override
    public SnapshotAdmin snapshots() {
        return new SnapshotAdministration(loop, snapshots);
    }

    @Override
    public TransferAdmin transfers() {
        return transfers;
    }
}
