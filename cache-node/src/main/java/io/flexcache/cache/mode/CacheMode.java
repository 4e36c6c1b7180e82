package io.flexcache.cache.mode;

import io.flexcache.admin.api.CacheSettings;
import io.flexcache.cache.link.BandwidthCap;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.peering.Protocol;

/** What the cache's settings come to, given its link and whether it is stopping. Only the loop may call it. */
public final class CacheMode {

    private final OriginLink link;
    private final BandwidthCap cap;
    private final Runnable changed;
    private CacheSettings settings;
    private boolean stopping;

    /** {@code changed} follows each change of the settings. */
    public CacheMode(OriginLink link, BandwidthCap cap, CacheSettings first, Runnable changed) {
        this.link = link;
        this.cap = cap;
        this.changed = changed;
        settings = first;
    }

    public void apply(CacheSettings next) {
        settings = next;
        cap.set(stopping ? 0 : next.maxWanBytesPerSecond());
        changed.run();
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

    public CacheSettings settings() {
        return settings;
    }

    public boolean hasWanCap() {
        return settings.maxWanBytesPerSecond() > 0;
    }
}
