package io.flexcache.cache.admin;

import io.flexcache.admin.api.CacheStatus;
import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.flush.Journal;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.cache.mode.CacheMode;
import io.flexcache.cache.schema.CacheSchema;
import io.flexcache.peering.Protocol;
import io.flexcache.store.table.Tables;
import java.util.Optional;

/** Says why the cache is connected or not, and why it writes back or not. Only the loop may call it. */
final class Reasons {

    private final Tables tables;
    private final OriginLink link;
    private final CacheMode mode;
    private final Delegations delegations;
    private final Journal journal;

    Reasons(Tables tables, OriginLink link, CacheMode mode, Delegations delegations, Journal journal) {
        this.tables = tables;
        this.link = link;
        this.mode = mode;
        this.delegations = delegations;
        this.journal = journal;
    }

    CacheStatus.Reason connection() {
        if (link.isConnected()) {
            return new CacheStatus.Reason("Connected", "Connected to the origin.");
        }
        if (link.isRemoved() && tables.contains(CacheSchema.LEAVING)) {
            return new CacheStatus.Reason("Left", "This cache has left its origin.");
        }
        return new CacheStatus.Reason(link.isRefused() ? "Refused" : "OriginUnreachable", link.reason());
    }

    CacheStatus.Reason writeback() {
        Optional<Boolean> known = link.originKnows(Protocol.WRITEBACK);
        if (!mode.settings().isWritebackEnabled() || mode.isStopping()) {
            return delegations.writes().isEmpty()
                    ? new CacheStatus.Reason("Disabled", "Writes go to the origin before they are acknowledged.")
                    : new CacheStatus.Reason(
                            "Draining",
                            "Write-back is off; %d bytes have yet to reach the origin.".formatted(journal.dataBytes()));
        }
        if (link.isRefused()) {
            return new CacheStatus.Reason("Refused", link.reason());
        }
        if (known.isEmpty()) {
            return new CacheStatus.Reason("NotYetConnected", "Write-back starts once the origin has answered.");
        }
        if (!known.get()) {
            return new CacheStatus.Reason(
                    "OriginTooOld",
                    "The origin does not know write-back, so the cache writes around. Upgrade the origin.");
        }
        if (link.lease().terms().getReadOnly()) {
            return new CacheStatus.Reason(
                    "OriginIsMirror", "The origin is a mirror, and takes no writes until it is promoted.");
        }
        return mode.mayGetWriteDelegations()
                ? new CacheStatus.Reason("Active", "Writes are acknowledged from the cache's own disk.")
                : new CacheStatus.Reason(
                        "OriginLowOnSpace",
                        "The origin has under 20% free, or its disk has failed, so the cache writes around. Free or add space there.");
    }
}
