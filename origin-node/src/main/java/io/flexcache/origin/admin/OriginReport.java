package io.flexcache.origin.admin;

import io.flexcache.admin.api.MirrorStatus;
import io.flexcache.admin.api.OriginSettings;
import io.flexcache.admin.api.OriginStatus;
import io.flexcache.origin.delegation.Delegations;
import io.flexcache.origin.delegation.Gate;
import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Peers;
import io.flexcache.origin.peer.Standing;
import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.origin.snapshot.Snapshots;
import io.flexcache.origin.space.Credits;
import io.flexcache.peering.Traffic;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gathers the origin's status. Only the loop may call it. */
public final class OriginReport {

    private final UUID volumeId;
    private final Store store;
    private final Supplier<OriginSettings> settings;
    private final Peers peers;
    private final Delegations delegations;
    private final Gate gate;
    private final Credits credits;
    private final Snapshots snapshots;

    public OriginReport(
            UUID volumeId,
            Store store,
            Supplier<OriginSettings> settings,
            Peers peers,
            Delegations delegations,
            Gate gate,
            Credits credits,
            Snapshots snapshots) {
        this.volumeId = volumeId;
        this.store = store;
        this.settings = settings;
        this.peers = peers;
        this.delegations = delegations;
        this.gate = gate;
        this.credits = credits;
        this.snapshots = snapshots;
    }

    OriginStatus status(Traffic traffic, @Nullable MirrorStatus mirror) {
        return new OriginStatus(
                volumeId.toString(),
                credits.space().totalBytes(),
                credits.space().freeBytes(),
                settings.get().globalFileLocking(),
                caches(),
                delegations.recalls(),
                gate.waiting().values().stream().mapToInt(List::size).sum(),
                store.damageFound(),
                traffic.sent().get(),
                traffic.received().get(),
                store.problem(),
                snapshots.summary(),
                store.extentTable().sharedBytes(),
                store.copier().copiedBytes(),
                null,
                null,
                mirror);
    }

    private List<OriginStatus.Cache> caches() {
        Map<Peer, Long> blocked = gate.blockedFiles().byLostCache();
        long lastInherited = new Standing(store.tables()).era().lastInherited();
        return peers.all().stream()
                .filter(peer -> !store.tables().contains(OriginSchema.MIRRORS, peer.id()))
                .map(peer -> new OriginStatus.Cache(
                        Long.toString(peer.id().value()),
                        peer.name(),
                        peer.connection() != null,
                        delegations.count(peer, Wire.Kind.READ),
                        delegations.count(peer, Wire.Kind.WRITE),
                        blocked.getOrDefault(peer, 0L),
                        peer.id().value() <= lastInherited))
                .toList();
    }
}
