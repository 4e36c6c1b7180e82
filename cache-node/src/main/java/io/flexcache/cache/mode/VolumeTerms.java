package io.flexcache.cache.mode;

import io.flexcache.admin.api.VolumeSettings;
import io.flexcache.cache.schema.CacheSchema;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.volume.loop.Futures;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The origin's settings, as its last lease gave them. They are stored, so they hold after a restart without the origin. Only the loop may call it. */
public final class VolumeTerms {

    private final Store store;
    private volatile Wire.@Nullable Lease stored;
    private VolumeSettings settings = VolumeSettings.DEFAULT;

    public VolumeTerms(Store store) {
        this.store = store;
        Wire.Lease saved = store.tables().get(CacheSchema.TERMS);
        if (saved != null) {
            take(saved);
        }
    }

    public void leased(Wire.Lease lease) {
        Wire.Lease terms = Wire.Lease.newBuilder()
                .setEndless(lease.getEndless())
                .setMillis(lease.getMillis())
                .setSettings(lease.getSettings())
                .build();
        if (!terms.equals(stored)) {
            take(terms);
            if (store.problem() == null) {
                store.tables().put(CacheSchema.TERMS, terms);
                Futures.detach(store.sync());
            }
        }
    }

    private void take(Wire.Lease terms) {
        stored = terms;
        Wire.VolumeSettings given = terms.getSettings();
        VolumeSettings.Audit changes =
                given.getAuditsChanges() ? VolumeSettings.Audit.CHANGES : VolumeSettings.Audit.NONE;
        settings = new VolumeSettings(
                given.getName(),
                given.getMaxFolderEntries(),
                given.getMinReadAheadBytes(),
                given.getAccessTimePeriodSeconds(),
                terms.getEndless(),
                given.getAuditsReads() ? VolumeSettings.Audit.ALL : changes,
                Duration.ofMillis(terms.getMillis()).toSeconds());
    }

    public boolean areKnown() {
        return stored != null;
    }

    /** The defaults until an origin has answered. */
    public VolumeSettings settings() {
        return settings;
    }

    /** Whether some site serves SMB, so that an open for a change needs the write delegation or the origin's word. Any thread may call it. */
    public boolean announcesWriters() {
        Wire.Lease terms = stored;
        return terms != null && terms.getSettings().getAnnouncesWriters();
    }

    /** Whether every change must reach the origin, to be logged there. */
    public boolean auditsChanges() {
        return settings.audit() != VolumeSettings.Audit.NONE;
    }
}
