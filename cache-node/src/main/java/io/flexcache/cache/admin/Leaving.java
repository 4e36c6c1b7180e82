package io.flexcache.cache.admin;

import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.flush.Journal;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.cache.mode.CacheMode;
import io.flexcache.cache.schema.CacheSchema;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import java.util.concurrent.CompletableFuture;

/** Drains the cache, and then has the origin end its enrolment. Only the loop may call it. */
public final class Leaving {

    private final Loop loop;
    private final Tables tables;
    private final OriginLink link;
    private final CacheMode mode;
    private final Delegations delegations;
    private final Journal journal;
    private final Flushing flushing;

    public Leaving(
            Loop loop,
            Tables tables,
            OriginLink link,
            CacheMode mode,
            Delegations delegations,
            Journal journal,
            Flushing flushing) {
        this.loop = loop;
        this.tables = tables;
        this.link = link;
        this.mode = mode;
        this.delegations = delegations;
        this.journal = journal;
        this.flushing = flushing;
    }

    CompletableFuture<Void> leave() {
        tables.add(CacheSchema.LEAVING);
        return Attempts.untilDone(loop, () -> {
            flushing.requireNothingSetAside("Cannot leave");
            mode.apply(mode.settings().withoutWriteback());
            if (link.isRemoved() && journal.changes().isEmpty()) {
                return Futures.done();
            }
            flushing.requirePossible(delegations.writes().isEmpty());
            if (delegations.writes().isEmpty()) {
                link.tell(Wire.CacheMessage.newBuilder().setLeave(Wire.Leave.getDefaultInstance()));
            }
            throw new NotYet(link.changed());
        });
    }
}
