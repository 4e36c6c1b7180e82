package io.flexcache.origin;

import io.flexcache.admin.api.OriginSettings;
import io.flexcache.origin.change.Changes;
import io.flexcache.origin.change.Flushes;
import io.flexcache.origin.change.Forwards;
import io.flexcache.origin.change.Orphans;
import io.flexcache.origin.change.Recount;
import io.flexcache.origin.delegation.Delegations;
import io.flexcache.origin.delegation.Gate;
import io.flexcache.origin.delegation.Grants;
import io.flexcache.origin.delegation.RecordedClaims;
import io.flexcache.origin.delegation.Returns;
import io.flexcache.origin.delegation.Revokes;
import io.flexcache.origin.oversight.Oversight;
import io.flexcache.origin.peer.Offers;
import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Peers;
import io.flexcache.origin.quota.Quotas;
import io.flexcache.origin.serve.OriginVolume;
import io.flexcache.origin.serve.SilentHolders;
import io.flexcache.origin.session.Session;
import io.flexcache.origin.snapshot.SnapshotVolume;
import io.flexcache.origin.snapshot.Snapshots;
import io.flexcache.origin.space.Credits;
import io.flexcache.origin.space.Scrubber;
import io.flexcache.origin.transfer.Transfers;
import io.flexcache.peering.Link;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.pacing.PacedLink;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Scrub;
import io.flexcache.store.Store;
import io.flexcache.store.Timeline;
import io.flexcache.store.data.Extent;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.UserError;
import io.flexcache.volume.Volume;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.sharing.SiteClaims;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.logging.Logger;

/** The origin's parts, joined. Only the loop may call it; its {@link #volume} is for any thread. */
public final class Origin implements Link.Acceptor {
    private static final Logger LOG = Logger.getLogger(Origin.class.getName());

    private final Loop loop;
    private final Store store;
    private final Timeline timeline;
    private final Peers peers;
    private final Offers offers;
    private final SiteClaims clients = new SiteClaims();
    private final Delegations delegations;
    private final RecordedClaims claims;
    private final SilentHolders silentHolders;
    private final Gate gate;
    private final Grants grants;
    private final Returns returns;
    private final Revokes revokes;
    private final Credits credits;
    private final Orphans orphans;
    private final Changes changes;
    private final Recount recount;
    private final Forwards forwards;
    private final Flushes flushes;
    private final Oversight oversight;
    private final Quotas quotas;
    private final Snapshots snapshots;
    private final Volume volume;
    private OriginSettings settings;

    /** {@code run} is a random number other than zero. */
    public Origin(Loop loop, Store store, UUID volumeId, long run, OriginSettings settings) {
        this.loop = loop;
        this.store = store;
        this.settings = settings;
        Tables tables = store.tables();
        timeline = new Timeline(tables, run);
        peers = new Peers(loop, tables);
        offers = new Offers(loop, store, peers, volumeId);
        delegations = new Delegations(loop, tables, peers);
        claims = new RecordedClaims(tables, clients);
        silentHolders = new SilentHolders(loop, claims, clients);
        gate = new Gate(loop, peers, delegations, clients);

        returns = new Returns(tables, delegations, claims);
        revokes = new Revokes(store, delegations, claims);
        credits = new Credits(store.room(), peers, delegations);
        orphans = new Orphans(loop, store, peers, delegations, claims, clients, credits);
        grants = new Grants(delegations, claims, gate, orphans.exposure()::give);
        changes = new Changes(loop, store, credits, new Scrubber(loop, delegations, credits), orphans);
        forwards = new Forwards(tables, changes, gate, delegations, grants, credits);
        forwards.recover(peers);
        recount = new Recount(loop, store, changes);
        flushes = new Flushes(store, changes, delegations, credits);
        oversight = new Oversight(this);
        quotas = new Quotas(this);
        quotas.refresh();
        snapshots = new Snapshots(this);
        volume = new SnapshotVolume(this, new OriginVolume(this));
        new Scrub(loop, store, extent -> reportDamage(store, extent)).start(Scrub.FIRST_DELAY);
        Transfers.forgetUnfinished(this);
        Futures.detach(store.syncVisible());
    }

    @Override
    public Link.Listener<Wire.CacheMessage> accept(PeerId peer, Link<Wire.OriginMessage> link) {
        return PacedLink.accept(
                loop, link, paced -> new Session(this, peers.find(peer).orElseThrow(), paced));
    }

    /** Ends a cache's enrolment and all that it holds. Unless forced, it must hold no write delegation. */
    public void remove(Peer peer, boolean force) {
        int writing = delegations.count(peer, Wire.Kind.WRITE);
        if (writing > 0 && !force) {
            throw new UserError(
                    ("Cannot remove %s: it holds %d write delegations, and may have data that the origin lacks."
                                    + " Run \"flexcache flush\" at the cache, or force the removal to lose that data.")
                            .formatted(peer, writing));
        }
        Optional.ofNullable(peer.connection()).ifPresent(connection -> connection.dismiss(Protocol.REMOVED));
        revokeAll(peer);
        revokes.heard(peer, revokes.pending(peer));
        forwards.forgetAllBut(peer, List.of());
        peers.remove(peer);
        Futures.detach(store.sync());
        LOG.info(() -> "Removed " + peer);
    }

    /** Takes every delegation, open and lock from a cache, and stops waiting for its lease. */
    public void revokeAll(Peer peer) {
        revokes.revoke(delegations.of(peer, Wire.Kind.WRITE, Wire.Kind.SHARED_LOCK, Wire.Kind.EXCLUSIVE_LOCK));
        claims.filesOf(peer.id()).forEach(file -> claims.set(peer.id(), file, List.of()));
        if (peer.connection() == null) {
            peers.endLease(peer);
            peer.setClaimsKnown(true);
            delegations.of(peer, Wire.Kind.READ).forEach(delegations::end);
        }
    }

    public static void reportDamage(Store store, Extent extent) {
        LOG.severe(() -> extent.stream() < 0
                ? "Data that only snapshots hold is damaged. With the origin stopped, \"flexcache check\" names it."
                : "Bytes %d to %d of %s are damaged. Write them again, or restore the file from a backup."
                        .formatted(extent.start(), extent.end(), store.tree().describe(new InodeId(extent.stream()))));
    }

    public void apply(OriginSettings changed) {
        settings = changed;
        quotas.refresh();
    }

    public Loop loop() {
        return loop;
    }

    public Store store() {
        return store;
    }

    public Timeline timeline() {
        return timeline;
    }

    public Peers peers() {
        return peers;
    }

    public Offers offers() {
        return offers;
    }

    public SiteClaims clients() {
        return clients;
    }

    public Delegations delegations() {
        return delegations;
    }

    public RecordedClaims claims() {
        return claims;
    }

    public SilentHolders silentHolders() {
        return silentHolders;
    }

    public Gate gate() {
        return gate;
    }

    public Grants grants() {
        return grants;
    }

    public Returns returns() {
        return returns;
    }

    public Revokes revokes() {
        return revokes;
    }

    public Credits credits() {
        return credits;
    }

    public Orphans orphans() {
        return orphans;
    }

    public Changes changes() {
        return changes;
    }

    public Recount recount() {
        return recount;
    }

    public Forwards forwards() {
        return forwards;
    }

    public Flushes flushes() {
        return flushes;
    }

    public Quotas quotas() {
        return quotas;
    }

    public Oversight oversight() {
        return oversight;
    }

    public Snapshots snapshots() {
        return snapshots;
    }

    public Volume volume() {
        return volume;
    }

    public OriginSettings settings() {
        return settings;
    }
}
