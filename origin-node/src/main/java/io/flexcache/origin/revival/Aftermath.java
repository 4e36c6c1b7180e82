package io.flexcache.origin.revival;

import io.flexcache.origin.delegation.Revokes;
import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Peers;
import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.store.Store;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/**
 * Deals with the caches that a backup names. A clone forgets them. A restored origin waits a while for them, since their
 * dirty data may still fit, and then serves the files that they held. Only the loop may call it.
 */
public record Aftermath(
        Loop loop, Store store, Peers peers, Revokes revokes, Comparing comparing, Consumer<Peer> remove) {
    /** A cache dials at least every 5 s. */
    public static final Duration PATIENCE = Duration.ofSeconds(30);

    public void start() {
        Tables tables = store.tables();
        if (tables.contains(OriginSchema.DROPPING_CACHES)) {
            List.copyOf(peers.all()).forEach(remove);
            tables.delete(OriginSchema.DROPPING_CACHES);
        }
        if (tables.contains(OriginSchema.AWAITING_CACHES)) {
            loop.after(PATIENCE, () -> {
                peers.all().stream().filter(peer -> !comparing.hasGreeted(peer)).forEach(revokes::revokeAll);
                tables.delete(OriginSchema.AWAITING_CACHES);
                Futures.detach(store.visibility().sync());
            });
        }
    }
}
