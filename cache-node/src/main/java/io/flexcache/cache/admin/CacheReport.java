package io.flexcache.cache.admin;

import io.flexcache.admin.api.CacheStatus;
import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.flush.Flusher;
import io.flexcache.cache.flush.Journal;
import io.flexcache.cache.link.CacheIdentity;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.cache.mode.CacheMode;
import io.flexcache.cache.mode.VolumeTerms;
import io.flexcache.cache.salvage.SetAside;
import io.flexcache.peering.Traffic;
import io.flexcache.store.Store;
import java.util.function.LongSupplier;

/** Gathers the cache's status. Only the loop may call it. */
public final class CacheReport {
    /** Since the start. */
    public record Counters(LongSupplier hits, LongSupplier misses, LongSupplier recalls) {}

    private final CacheIdentity identity;
    private final Store store;
    private final OriginLink link;
    private final CacheMode mode;
    private final VolumeTerms terms;
    private final Delegations delegations;
    private final Journal journal;
    private final Flusher flusher;
    private final SetAside setAside;
    private final Counters counters;
    private final Reasons reasons;

    public CacheReport(
            CacheIdentity identity,
            Store store,
            OriginLink link,
            CacheMode mode,
            VolumeTerms terms,
            Delegations delegations,
            Journal journal,
            Flusher flusher,
            SetAside setAside,
            Counters counters) {
        this.identity = identity;
        this.store = store;
        this.link = link;
        this.mode = mode;
        this.terms = terms;
        this.delegations = delegations;
        this.journal = journal;
        this.flusher = flusher;
        this.setAside = setAside;
        this.counters = counters;
        reasons = new Reasons(store.tables(), link, mode, delegations, journal);
    }

    CacheStatus status(Traffic traffic) {
        CacheStatus.Reason writeback = reasons.writeback();
        return new CacheStatus(
                Long.toString(identity.id().value()),
                identity.volumeId().toString(),
                link.isConnected(),
                reasons.connection(),
                mode.settings().isWritebackEnabled(),
                writeback.code().equals("Active"),
                writeback,
                journal.dataBytes(),
                journal.changes().size(),
                journal.oldestAge().toSeconds(),
                Math.max(0, store.extentTable().liveBytes() - journal.dataBytes()),
                store.room().capacityBytes(),
                delegations.writes().size(),
                mode.isServingStale() && !link.lease().isValid(),
                setAside.count(),
                counters.hits.getAsLong(),
                counters.misses.getAsLong(),
                counters.recalls.getAsLong(),
                store.damageFound(),
                link.isConnected() ? link.lease().roundTripNanos() / 1e6 : Double.NaN,
                link.messages(),
                traffic.sent().get(),
                traffic.received().get(),
                flusher.problem(),
                setAside.salvagedTo(),
                terms.areKnown() ? terms.settings() : null,
                store.extentTable().sharedBytes());
    }
}
