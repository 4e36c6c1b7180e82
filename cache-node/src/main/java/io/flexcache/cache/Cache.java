package io.flexcache.cache;

import io.flexcache.admin.api.CacheAdmin;
import io.flexcache.admin.api.CacheSettings;
import io.flexcache.cache.admin.CacheAdministration;
import io.flexcache.cache.admin.CacheReport;
import io.flexcache.cache.admin.Flushing;
import io.flexcache.cache.admin.Leaving;
import io.flexcache.cache.ahead.BackgroundFetch;
import io.flexcache.cache.ahead.ChangeWalk;
import io.flexcache.cache.ahead.Folders;
import io.flexcache.cache.ahead.LinkShare;
import io.flexcache.cache.ahead.ReadAhead;
import io.flexcache.cache.ahead.Revalidation;
import io.flexcache.cache.ahead.TreeWalk;
import io.flexcache.cache.copy.StoredCopies;
import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.delegation.Handover;
import io.flexcache.cache.delegation.Opposition;
import io.flexcache.cache.delegation.OriginClaims;
import io.flexcache.cache.delegation.Returns;
import io.flexcache.cache.eviction.Evictor;
import io.flexcache.cache.eviction.InodeSweep;
import io.flexcache.cache.fetch.Asking;
import io.flexcache.cache.fetch.Browser;
import io.flexcache.cache.fetch.Copies;
import io.flexcache.cache.fetch.Fetcher;
import io.flexcache.cache.fetch.Grants;
import io.flexcache.cache.fetch.NameCopies;
import io.flexcache.cache.flush.Flusher;
import io.flexcache.cache.flush.FreeSpace;
import io.flexcache.cache.flush.Journal;
import io.flexcache.cache.link.BandwidthCap;
import io.flexcache.cache.link.CacheIdentity;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.cache.mode.CacheMode;
import io.flexcache.cache.mode.VolumeTerms;
import io.flexcache.cache.oversight.Reads;
import io.flexcache.cache.oversight.Watchers;
import io.flexcache.cache.prepopulate.Job;
import io.flexcache.cache.prepopulate.Prepopulations;
import io.flexcache.cache.quota.HeldCredits;
import io.flexcache.cache.quota.Standings;
import io.flexcache.cache.read.Locator;
import io.flexcache.cache.read.Lookups;
import io.flexcache.cache.read.ReadWatchers;
import io.flexcache.cache.read.Reader;
import io.flexcache.cache.read.Seeker;
import io.flexcache.cache.salvage.Revocation;
import io.flexcache.cache.salvage.Salvage;
import io.flexcache.cache.salvage.SetAside;
import io.flexcache.cache.salvage.TakeBack;
import io.flexcache.cache.serve.CacheVolume;
import io.flexcache.cache.serve.CacheWindows;
import io.flexcache.cache.sharing.Backing;
import io.flexcache.cache.sharing.CacheSharing;
import io.flexcache.cache.sharing.Denials;
import io.flexcache.cache.sharing.LockDelegations;
import io.flexcache.cache.stop.CacheDeparture;
import io.flexcache.cache.stop.Drain;
import io.flexcache.cache.stop.HandBack;
import io.flexcache.cache.users.UserFeed;
import io.flexcache.cache.write.Admission;
import io.flexcache.cache.write.CopyOffload;
import io.flexcache.cache.write.Holds;
import io.flexcache.cache.write.Outcomes;
import io.flexcache.cache.write.Plans;
import io.flexcache.cache.write.ShortLived;
import io.flexcache.cache.write.WriteAround;
import io.flexcache.cache.write.WriteBack;
import io.flexcache.cache.write.Writer;
import io.flexcache.identity.map.Identities;
import io.flexcache.identity.map.Shelf;
import io.flexcache.node.stop.Departure;
import io.flexcache.peering.Link;
import io.flexcache.peering.Traffic;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.pacing.PacedLink;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Scrub;
import io.flexcache.store.Store;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.Volume;
import io.flexcache.volume.loop.Delays;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.sharing.SiteClaims;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Makes the cache's parts, lowest first, and hands each what it uses. No part knows of it. Only the loop may call it; its
 * {@link #volume}, {@link #admin} and {@link #departure} are for any thread.
 */
public final class Cache {
    private final SiteClaims clients;
    private final BandwidthCap cap;
    private final VolumeTerms terms;
    private final OriginLink link;
    private final CacheMode mode;
    private final UserFeed users;
    private final Journal journal;
    private final Flusher flusher;
    private final HeldCredits heldCredits;
    private final Delegations delegations;
    private final Returns returns;
    private final Evictor evictor;
    private final Grants grants;
    private final Revalidation revalidation;
    private final Reads reads;
    private final Watchers watching;
    private final WriteAround writeAround;
    private final CacheSharing sharing;
    private final SetAside setAside;
    private final Revocation revocation;
    private final TakeBack takeBack;
    private final Volume volume;
    private final Supplier<BackgroundFetch> background;
    private final CacheAdmin admin;
    private final Departure departure;

    /** {@code traffic} is what the dialer counts. */
    public Cache(
            Loop loop,
            Store store,
            CacheIdentity identity,
            Link.Dialer dialer,
            Traffic traffic,
            CacheSettings settings,
            Shelf shelf) {
        Tables tables = store.tables();
        store.extentTable().nameUsers();
        clients = new SiteClaims();
        cap = new BandwidthCap(loop, PacedLink.dialer(loop, dialer), settings.maxWanBytesPerSecond());
        terms = new VolumeTerms(store);
        link = new OriginLink(loop, tables, identity, cap, new FromOrigin());
        mode = new CacheMode(link, cap, settings, this::modeChanged);
        users = new UserFeed(loop, link, shelf);

        journal = new Journal(loop, store);
        flusher = new Flusher(loop, store, link, journal);
        heldCredits = new HeldCredits(store, link, journal, flusher);

        var stored = new StoredCopies(tables, store.tree());
        delegations = new Delegations(loop, tables, link.lease(), journal);
        var claims = new OriginClaims(link, clients);
        var handover = new Handover(tables, link, delegations, clients, claims, stored);
        returns = new Returns(loop, store, link, mode, delegations, flusher, clients, handover);
        evictor = new Evictor(loop, store, journal, delegations);
        new InodeSweep(loop, store, delegations, returns, stored).start();

        var asking = new Asking(store, link, delegations, returns);
        grants = new Grants(loop, store, delegations, returns, handover, stored);
        var fetcher = new Fetcher(loop, store, link, delegations, asking, evictor);
        var copies = new Copies(store.tree(), link, mode, delegations, clients, asking, grants, fetcher);
        var browser = new Browser(store, link, delegations, stored, asking, grants, fetcher);
        var names = new NameCopies(store.directories(), mode, stored, copies, browser);

        var readAhead = new ReadAhead(fetcher, terms);
        revalidation = new Revalidation(link, delegations);
        var share = new LinkShare(loop, link.receiving(), () -> mode.settings().maxWanBytesPerSecond());
        var folders = new Folders(loop, store, link, delegations, stored, browser, grants, share);
        var treeWalk = new TreeWalk(loop, store, folders, fetcher);
        var changeWalk = new ChangeWalk(loop, link, mode, delegations, returns, grants, folders);
        reads = new Reads(loop, store, identity.id(), link, mode, terms, delegations);
        var watchers = new ReadWatchers(reads, readAhead, treeWalk);
        var lookups = new Lookups(loop, copies, names, watchers);
        var opposition = new Opposition(loop, link, clients, delegations);
        var reader = new Reader(loop, store, delegations, clients, copies, fetcher, evictor, watchers, opposition);
        var seeker = new Seeker(loop, store.extents(), link, delegations, clients, copies);

        var plans = new Plans(loop, tables, identity.id(), terms, delegations, copies, names);
        var holds = new Holds(loop, identity.id(), store, delegations, returns, clients, copies, changeWalk);
        var shortLived = new ShortLived(link, terms, delegations, clients, journal, flusher, stored);
        var admission = new Admission(store.room(), journal, flusher, evictor, heldCredits);
        var writeBack = new WriteBack(loop, tables, delegations, journal, flusher, stored, shortLived, admission);
        var outcomes = new Outcomes(store, delegations, stored, evictor, grants);
        writeAround = new WriteAround(loop, identity.run(), link, mode, clients, holds, outcomes, claims);
        var writer = new Writer(loop, store, link, mode, plans, holds, writeBack, writeAround, opposition);
        var offload = new CopyOffload(loop, link, plans, holds, reader, writer, writeAround, opposition);

        setAside = new SetAside(loop, store, journal, returns);
        var locks = new LockDelegations(loop, link, delegations, clients, claims);
        var backing = new Backing(link, mode, delegations, returns, clients, claims);
        var denials = new Denials(link, terms, clients, claims);
        sharing = new CacheSharing(
                loop, store, clients, link, delegations, copies, claims, locks, backing, denials, writer);
        revocation = new Revocation(store, link, delegations, journal, flusher, returns, locks, setAside);

        takeBack = new TakeBack(loop, store, delegations, journal, clients, locks, revocation, setAside);
        var space = new FreeSpace(link.lease(), store.room(), journal);
        watching = new Watchers(link);
        var windows = new CacheWindows(
                loop,
                store.visibility(),
                lookups,
                new Locator(loop, store.tree(), link, copies, lookups),
                denials,
                watching,
                link,
                terms);
        volume = new CacheVolume(
                identity,
                loop,
                store,
                lookups,
                reader,
                seeker,
                writer,
                offload,
                space,
                new Standings(loop, link),
                sharing,
                windows);
        background = () -> new BackgroundFetch(loop, store.extents(), fetcher, readAhead, evictor);
        var prepopulations = new Prepopulations(
                loop, store, request -> new Job(loop, store, link, volume, copies, names, background.get(), request));

        var counters = new CacheReport.Counters(readAhead::hits, readAhead::misses, returns::recalls);
        var report =
                new CacheReport(identity, store, link, mode, terms, delegations, journal, flusher, setAside, counters);
        var flushing = new Flushing(loop, store, link, delegations, flusher, returns, setAside);
        var leaving = new Leaving(loop, tables, link, mode, delegations, journal, flushing);
        Function<Path, Salvage> salvageInto = folder -> new Salvage(loop, store, link, delegations, setAside, folder);
        admin = new CacheAdministration(loop, traffic, mode, report, flushing, leaving, salvageInto, prepopulations);
        departure = new CacheDeparture(
                loop,
                mode::beginStop,
                new Drain(loop, link, journal, delegations, flusher::problem),
                new HandBack(loop, link, delegations, returns, locks, clients));

        store.onRecovery(() -> {
            flusher.wake();
            returns.linkUp();
        });
        new Scrub(loop, store, evictor::damaged).start(Scrub.FIRST_DELAY);
    }

    private void modeChanged() {
        returns.shed();
        flusher.sendAll();
    }

    /** Which parts hear of what happens on the link, and in which order. */
    private final class FromOrigin implements OriginLink.Listener {
        @Override
        public void revoked(Wire.Revoked revoked) {
            revocation.apply(revoked);
        }

        @Override
        public CompletableFuture<Void> takeBack(Function<Wire.Compare, CompletableFuture<Wire.Verdicts>> ask) {
            return takeBack.run(ask);
        }

        @Override
        public Wire.Resume resume() {
            revalidation.lapsed(delegations.dropReads());
            Wire.Resume.Builder resume = Wire.Resume.newBuilder().addAllUnansweredOperations(writeAround.unanswered());
            delegations
                    .writes()
                    .forEach(held -> resume.addWriteDelegations(held.inode().value()));
            sharing.describe(resume);
            return resume.build();
        }

        @Override
        public void up() {
            flusher.linkUp();
            returns.linkUp();
            writeAround.linkUp();
            sharing.linkUp();
            watching.linkUp();
            revalidation.resume();
        }

        @Override
        public void down() {
            flusher.linkDown();
            returns.linkDown();
            sharing.linkDown();
        }

        @Override
        public void leased(Wire.Lease lease) {
            terms.leased(lease);
            users.leased(lease);
        }

        @Override
        public void quotas(Wire.Quotas given) {
            heldCredits.received(given);
        }

        @Override
        public void credit(long bytes, boolean chargesCuts) {
            journal.setCredit(bytes, chargesCuts);
        }

        @Override
        public void received(Wire.OriginMessage message) {
            grants.accept(message);
            returns.acknowledged(message.getFlushed().getChangesList());
            for (Wire.Delegation recall : message.getRecall().getDelegationsList()) {
                if (CacheSharing.answers(recall)) {
                    sharing.recalled(recall);
                } else {
                    returns.recalled(recall);
                }
            }
            if (message.hasChanged()) {
                watching.changed(message.getChanged());
            }
            if (message.hasClientWanted()) {
                clients.silent().want(Inodes.decode(message.getClientWanted()));
            }
            if (message.getRecall().getAllWrites()) {
                List.copyOf(delegations.writes()).forEach(returns::giveBackNow);
            }
            if (message.hasRevoked()) {
                revoked(message.getRevoked());
            }
        }
    }

    public Reads reads() {
        return reads;
    }

    public Volume volume() {
        return volume;
    }

    /** Any thread may call it. */
    public Identities identities() {
        return users;
    }

    public CacheAdmin admin() {
        return admin;
    }

    public Departure departure() {
        return departure;
    }

    /** Any thread may call it. */
    public Delays wanDelays() {
        return cap.delays();
    }

    // The simulation looks into the rest.

    public OriginLink link() {
        return link;
    }

    public CacheMode mode() {
        return mode;
    }

    public Journal journal() {
        return journal;
    }

    public Flusher flusher() {
        return flusher;
    }

    public Delegations delegations() {
        return delegations;
    }

    public Returns returns() {
        return returns;
    }

    public Evictor evictor() {
        return evictor;
    }

    public WriteAround writeAround() {
        return writeAround;
    }

    public SetAside setAside() {
        return setAside;
    }

    public BackgroundFetch newBackgroundFetch() {
        return background.get();
    }
}
