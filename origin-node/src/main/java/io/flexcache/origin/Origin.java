package io.flexcache.origin;

import io.flexcache.admin.api.OriginAdmin;
import io.flexcache.admin.api.OriginSettings;
import io.flexcache.admin.api.SnapshotSchedule;
import io.flexcache.admin.api.VolumeSettings;
import io.flexcache.bucket.backup.Writers;
import io.flexcache.identity.map.Identities;
import io.flexcache.origin.admin.Holders;
import io.flexcache.origin.admin.Invitations;
import io.flexcache.origin.admin.OriginAdministration;
import io.flexcache.origin.admin.OriginReport;
import io.flexcache.origin.backup.DirtyCaches;
import io.flexcache.origin.change.Changes;
import io.flexcache.origin.change.Flushes;
import io.flexcache.origin.change.Forwards;
import io.flexcache.origin.change.Orphans;
import io.flexcache.origin.change.Recount;
import io.flexcache.origin.damage.Damaged;
import io.flexcache.origin.delegation.ClaimRules;
import io.flexcache.origin.delegation.Delegations;
import io.flexcache.origin.delegation.Gate;
import io.flexcache.origin.delegation.Grants;
import io.flexcache.origin.delegation.RecordedClaims;
import io.flexcache.origin.delegation.Returns;
import io.flexcache.origin.delegation.Revokes;
import io.flexcache.origin.delegation.SilentHolders;
import io.flexcache.origin.mirror.Applying;
import io.flexcache.origin.mirror.Feeds;
import io.flexcache.origin.mirror.Handover;
import io.flexcache.origin.mirror.Mirroring;
import io.flexcache.origin.oversight.Oversight;
import io.flexcache.origin.peer.Offers;
import io.flexcache.origin.peer.Peers;
import io.flexcache.origin.peer.Standing;
import io.flexcache.origin.peer.WindowsSites;
import io.flexcache.origin.quota.Quotas;
import io.flexcache.origin.revival.Aftermath;
import io.flexcache.origin.revival.Comparing;
import io.flexcache.origin.serve.OriginSharing;
import io.flexcache.origin.serve.OriginVolume;
import io.flexcache.origin.serve.OriginWindows;
import io.flexcache.origin.serve.Reader;
import io.flexcache.origin.serve.Writer;
import io.flexcache.origin.session.Acquiring;
import io.flexcache.origin.session.Browsing;
import io.flexcache.origin.session.Handshake;
import io.flexcache.origin.session.Leases;
import io.flexcache.origin.session.Notices;
import io.flexcache.origin.session.Removals;
import io.flexcache.origin.session.Requests;
import io.flexcache.origin.session.Sessions;
import io.flexcache.origin.session.UserRequests;
import io.flexcache.origin.snapshot.Jobs;
import io.flexcache.origin.snapshot.Recalling;
import io.flexcache.origin.snapshot.Restores;
import io.flexcache.origin.snapshot.SnapshotVolume;
import io.flexcache.origin.snapshot.Snapshots;
import io.flexcache.origin.space.Credits;
import io.flexcache.origin.space.Scrubber;
import io.flexcache.origin.transfer.Transfers;
import io.flexcache.origin.watch.Watches;
import io.flexcache.peering.Link;
import io.flexcache.peering.Traffic;
import io.flexcache.peering.trust.Address;
import io.flexcache.store.Scrub;
import io.flexcache.store.Store;
import io.flexcache.store.Timeline;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Volume;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.sharing.SiteClaims;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Makes the origin's parts, lowest first, and hands each what it uses. No part knows of it. Only the loop may call it; its
 * {@link #volume} and {@link #admin} are for any thread.
 */
public final class Origin {
    private final Loop loop;
    private final Peers peers;
    private final Offers offers;
    private final Delegations delegations;
    private final Revokes revokes;
    private final Credits credits;
    private final Oversight oversight;
    private final Quotas quotas;
    private final Snapshots snapshots;
    private final Volume volume;
    private final Transfers transfers;
    private final Sessions sessions;
    private final OriginReport report;
    private final Holders holders;
    private final Standing standing;
    private final Mirroring mirroring;
    private final Writers writers;
    private OriginSettings settings;

    /** {@code run} is a random number other than zero. */
    public Origin(Loop loop, Store store, UUID volumeId, long run, OriginSettings first, Identities identities) {
        this.loop = loop;
        standing = new Standing(store.tables());
        settings = fitted(first);
        Supplier<OriginSettings> current = () -> settings;
        Tables tables = store.tables();
        var timeline = new Timeline(tables, run);
        peers = new Peers(loop, tables);
        offers = new Offers(loop, store, peers, standing, volumeId);

        var clients = new SiteClaims();
        delegations = new Delegations(loop, tables, peers);
        var claims = new RecordedClaims(tables, clients);
        var silentHolders = new SilentHolders(loop, claims, clients);
        var windows = new WindowsSites(store, peers);
        var rules = new ClaimRules(claims, silentHolders, clients, windows);
        var watches = new Watches(store.tree(), store.directories());
        var gate = new Gate(loop, peers, delegations, clients);
        var returns = new Returns(tables, delegations, claims);
        revokes = new Revokes(store, peers, delegations, claims);
        credits = new Credits(store.room(), peers, delegations);

        var orphans = new Orphans(loop, store, peers, delegations, claims, clients, credits);
        var grants = new Grants(delegations, claims, gate, orphans.exposure()::give);
        oversight = new Oversight(loop, store, current, peers, delegations);
        var changes = new Changes(
                loop, store, credits, new Scrubber(loop, delegations, credits), orphans, oversight, rules, watches);
        var forwards = new Forwards(tables, changes, gate, delegations, grants, rules);
        forwards.recover(peers);
        var recount = new Recount(loop, store, changes);
        var flushes = new Flushes(store, changes, delegations, credits);
        quotas = new Quotas(loop, store, current, peers, delegations, gate, changes);
        changes.limitWith(quotas);
        quotas.refresh();

        var jobs = new Jobs(loop);
        Function<String, Recalling> recalls =
                purpose -> new Recalling(loop, peers, delegations, credits, gate, clients, purpose);
        var restores = new Restores(loop, store, gate, jobs, recalls, quotas, orphans, recount, watches, standing);
        snapshots = new Snapshots(loop, store, current, jobs, recalls, restores, standing);

        var reader = new Reader(loop, store, clients, gate, grants, oversight, rules);
        var present = new OriginVolume(
                volumeId,
                run,
                reader,
                new Writer(loop, store, clients, gate, grants, changes, orphans),
                () -> loop.call(credits::space),
                subject -> loop.call(() -> quotas.standing(subject)),
                new OriginSharing(loop, store, clients, gate, rules, orphans),
                Optional.of(new OriginWindows(loop, reader, windows, watches, store.catalog())));
        volume = new SnapshotVolume(loop, store, oversight, present);
        transfers = new Transfers(loop, store, snapshots, volume);

        var browsing = new Browsing(store, grants);
        var acquiring = new Acquiring(store.tree(), gate, delegations, grants, rules, changes, browsing);
        var removals = new Removals(store, peers, delegations, revokes, forwards);
        var comparing = new Comparing(store, standing, delegations, revokes);
        new Aftermath(loop, store, peers, revokes, comparing, peer -> removals.remove(peer, true)).start();
        if (standing.isMirror()) {
            changes.refuseAll();
            credits.withholdForGood();
            orphans.keepAll();
        }
        var handover = new Handover(loop, store, standing, peers, gate, recalls);
        var applying = new Applying(loop, store, standing, peers, gate, jobs, orphans, watches);
        mirroring = new Mirroring(
                loop, store, standing, new Feeds(loop, store, standing, peers, restores, handover), applying, restores);
        writers = new DirtyCaches(loop, standing, peers, delegations, recalls);
        var users = new UserRequests(loop, identities);
        var handlers = new Sessions.Handlers(
                new Handshake(volumeId, timeline, peers, revokes, returns, forwards, standing, comparing),
                new Leases(current, peers, credits, quotas, oversight, users, windows, standing),
                new Notices(peers, returns, revokes, silentHolders, forwards, quotas, oversight, removals),
                new Requests(gate, credits, acquiring, browsing, forwards, quotas, rules, users),
                windows,
                watches);
        sessions = new Sessions(loop, store, timeline, peers, quotas, credits, flushes, handlers);

        report = new OriginReport(volumeId, store, current, peers, delegations, gate, credits, snapshots);
        holders = new Holders(store, peers, delegations, gate, revokes, removals);

        new Scrub(loop, store, extent -> Damaged.report(store, extent)).start(Scrub.FIRST_DELAY);
        transfers.forgetUnfinished();
        Futures.detach(store.visibility().sync());
    }

    public void apply(OriginSettings changed) {
        settings = fitted(changed);
        quotas.refresh();
    }

    /** A mirror changes nothing by itself: it has no quotas, access times or schedule until it is promoted. */
    private OriginSettings fitted(OriginSettings given) {
        VolumeSettings own = given.volume();
        return !standing.isMirror()
                ? given
                : new OriginSettings(
                        new VolumeSettings(
                                own.volumeName(),
                                own.maxFolderEntries(),
                                own.minReadAheadBytes(),
                                0,
                                own.globalFileLocking(),
                                own.audit(),
                                own.peeringLeaseSeconds()),
                        List.of(),
                        given.auditTo(),
                        SnapshotSchedule.NONE);
    }

    public Mirroring mirroring() {
        return mirroring;
    }

    public Writers writers() {
        return writers;
    }

    public Volume volume() {
        return volume;
    }

    /** Takes the links that enrolled caches and mirrors dial. */
    public Link.Acceptor sessions() {
        return (peer, link) -> (standing.mirror(peer).isPresent() ? mirroring.feeds() : sessions).accept(peer, link);
    }

    /** {@code authority} and {@code address} go into offers. */
    public OriginAdmin admin(Traffic traffic, Bytes authority, Address address) {
        return new OriginAdministration(
                loop,
                traffic,
                this::apply,
                report,
                new Invitations(loop, offers, authority, address),
                holders,
                quotas,
                snapshots,
                transfers,
                mirroring);
    }

    public Offers offers() {
        return offers;
    }

    public Oversight oversight() {
        return oversight;
    }

    // The simulation looks into the rest.

    public Peers peers() {
        return peers;
    }

    public Delegations delegations() {
        return delegations;
    }

    public Revokes revokes() {
        return revokes;
    }

    public Credits credits() {
        return credits;
    }

    public Quotas quotas() {
        return quotas;
    }

    public Snapshots snapshots() {
        return snapshots;
    }
}
