package io.flexcache.cache;

import io.flexcache.admin.api.CacheSettings;
import io.flexcache.cache.copy.Copies;
import io.flexcache.cache.copy.Fetcher;
import io.flexcache.cache.copy.NameCopies;
import io.flexcache.cache.copy.ReadAhead;
import io.flexcache.cache.copy.Revalidation;
import io.flexcache.cache.copy.TreeWalk;
import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.delegation.Held;
import io.flexcache.cache.delegation.Returns;
import io.flexcache.cache.eviction.Evictor;
import io.flexcache.cache.flush.Flusher;
import io.flexcache.cache.flush.Journal;
import io.flexcache.cache.link.BandwidthCap;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.cache.oversight.Reads;
import io.flexcache.cache.oversight.VolumeTerms;
import io.flexcache.cache.prepopulate.Prepopulations;
import io.flexcache.cache.quota.HeldCredits;
import io.flexcache.cache.salvage.Revocation;
import io.flexcache.cache.salvage.SetAside;
import io.flexcache.cache.serve.CacheSharing;
import io.flexcache.cache.serve.CacheVolume;
import io.flexcache.cache.write.WriteAround;
import io.flexcache.cache.write.WriteBack;
import io.flexcache.peering.Link;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.pacing.PacedLink;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Scrub;
import io.flexcache.store.Store;
import io.flexcache.store.Timeline;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Volume;
import io.flexcache.volume.loop.Delays;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.sharing.SiteClaims;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The cache's parts, joined. Only the loop may call it; its {@link #volume} is for any thread. */
public final class Cache {
    /** Who the cache is. {@code run} is a random number other than zero. */
    public record Identity(UUID volumeId, UUID nodeId, PeerId id, long run) {}

    private final Loop loop;
    private final Store store;
    private final PeerId id;
    private final SiteClaims clients = new SiteClaims();
    private final BandwidthCap cap;
    private final VolumeTerms terms;
    private final Reads reads;
    private final HeldCredits quotas;
    private final Prepopulations prepopulations;
    private final OriginLink link;
    private final Delegations delegations;
    private final Journal journal;
    private final Flusher flusher;
    private final Returns returns;
    private final Copies copies;
    private final NameCopies names;
    private final Fetcher fetcher;
    private final ReadAhead readAhead;
    private final TreeWalk treeWalk;
    private final Revalidation revalidation;
    private final WriteBack writeBack;
    private final WriteAround writeAround;
    private final Evictor evictor;
    private final SetAside setAside;
    private final CacheSharing sharing;
    private final Volume volume;
    private CacheSettings settings;
    private boolean stopping;

    public Cache(Loop loop, Store store, Identity identity, Link.Dialer dialer, CacheSettings settings) {
        this.loop = loop;
        this.store = store;
        this.settings = settings;
        id = identity.id;
        cap = new BandwidthCap(loop, PacedLink.dialer(loop, dialer), settings.maxWanBytesPerSecond());
        terms = new VolumeTerms(store);
        link = new OriginLink(
                loop, store.tables(), new Timeline(store.tables(), identity.run), cap, identity.volumeId, new Events());
        delegations = new Delegations(loop, store.tables(), link.lease());
        journal = new Journal(loop, store);
        // Each part takes only those before it while it is being made.
        flusher = new Flusher(this);
        returns = new Returns(this);
        copies = new Copies(this);
        names = new NameCopies(this);
        fetcher = new Fetcher(this);
        readAhead = new ReadAhead(this);
        treeWalk = new TreeWalk(this);
        revalidation = new Revalidation(this);
        writeBack = new WriteBack(this);
        writeAround = new WriteAround(this, identity.run);
        evictor = new Evictor(this);
        setAside = new SetAside(this);
        sharing = new CacheSharing(this);
        reads = new Reads(this);
        quotas = new HeldCredits(this);
        volume = new CacheVolume(this, identity.volumeId, identity.nodeId, identity.run);
        prepopulations = new Prepopulations(this);
        store.onRecovery(() -> {
            flusher.wake();
            returns.linkUp();
        });
        new Scrub(loop, store, evictor::damaged).start(Scrub.FIRST_DELAY);
    }

    public void apply(CacheSettings changed) {
        settings = changed;
        cap.set(stopping ? 0 : changed.maxWanBytesPerSecond());
        returns.shed();
        flusher.sendAll();
    }

    /** From now on the cache writes around, and flushes as fast as the link allows, whatever its settings say. */
    public void beginStop() {
        if (!stopping) {
            stopping = true;
            apply(settings);
        }
    }

    public boolean isStopping() {
        return stopping;
    }

    /** A stopping cache that is cut off cannot write around, so it goes on with the files that it holds. */
    public boolean isWriteback() {
        return !(stopping && link.isUp())
                && settings.isWritebackEnabled()
                && link.originKnows(Protocol.WRITEBACK).orElse(true);
    }

    public boolean mayGetWriteDelegations() {
        return link.lease().terms().getGrantsWrites();
    }

    /** Whether copies are served although they may be old. */
    public boolean isServingStale() {
        return settings.whenDisconnected() == CacheSettings.WhenDisconnected.SERVE_CACHED && !link.isUp();
    }

    /** Why the disk takes no writes or gives no dirty data, or null. */
    public @Nullable String problem() {
        return store.problem() != null ? store.problem() : flusher.problem();
    }

    /** Whether the inode has changes that the origin lacks. */
    public boolean isDirty(InodeId inode) {
        Held held = delegations.writer(inode);
        return held != null && journal.contains(held.lastChange());
    }

    public Loop loop() {
        return loop;
    }

    public Store store() {
        return store;
    }

    public PeerId id() {
        return id;
    }

    public SiteClaims clients() {
        return clients;
    }

    /** Any thread may call it. */
    public Delays wanDelays() {
        return cap.delays();
    }

    public OriginLink link() {
        return link;
    }

    public Delegations delegations() {
        return delegations;
    }

    public Journal journal() {
        return journal;
    }

    public Flusher flusher() {
        return flusher;
    }

    public Returns returns() {
        return returns;
    }

    public Copies copies() {
        return copies;
    }

    public NameCopies names() {
        return names;
    }

    public Fetcher fetcher() {
        return fetcher;
    }

    public ReadAhead readAhead() {
        return readAhead;
    }

    public TreeWalk treeWalk() {
        return treeWalk;
    }

    public Revalidation revalidation() {
        return revalidation;
    }

    public WriteBack writeBack() {
        return writeBack;
    }

    public WriteAround writeAround() {
        return writeAround;
    }

    public Evictor evictor() {
        return evictor;
    }

    public SetAside setAside() {
        return setAside;
    }

    public CacheSharing sharing() {
        return sharing;
    }

    public VolumeTerms terms() {
        return terms;
    }

    public Prepopulations prepopulations() {
        return prepopulations;
    }

    public HeldCredits quotas() {
        return quotas;
    }

    public Reads reads() {
        return reads;
    }

    public Volume volume() {
        return volume;
    }

    public CacheSettings settings() {
        return settings;
    }

    private final class Events implements OriginLink.Listener {
        @Override
        public void revoked(Wire.Revoked revoked) {
            new Revocation(Cache.this).apply(revoked);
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
        }

        @Override
        public void quotas(Wire.Quotas given) {
            quotas.received(given);
        }

        @Override
        public void credit(long bytes, boolean chargesCuts) {
            journal.setCredit(bytes, chargesCuts);
        }

        @Override
        public void received(Wire.OriginMessage message) {
            copies.accept(message);
            flusher.acknowledged(message.getFlushed().getChangesList());
            for (Wire.Delegation recall : message.getRecall().getDelegationsList()) {
                if (CacheSharing.answers(recall)) {
                    sharing.recalled(recall);
                } else {
                    returns.recalled(recall);
                }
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
}
