package io.flexcache.origin.session;

import io.flexcache.origin.change.Flushes;
import io.flexcache.origin.peer.Peers;
import io.flexcache.origin.peer.WindowsSites;
import io.flexcache.origin.quota.Quotas;
import io.flexcache.origin.space.Credits;
import io.flexcache.origin.watch.Watches;
import io.flexcache.peering.Link;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.pacing.PacedLink;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.store.Timeline;
import io.flexcache.volume.loop.Loop;

/** Starts a session on each link that an enrolled cache dials. Only the loop may call it. */
public final class Sessions implements Link.Acceptor {
    /** Who takes which messages, in every session. */
    public record Handlers(
            Handshake handshake,
            Leases leases,
            Notices notices,
            Requests requests,
            WindowsSites windows,
            Watches watches) {}

    private final Loop loop;
    private final Store store;
    private final Timeline timeline;
    private final Peers peers;
    private final Quotas quotas;
    private final Credits credits;
    private final Flushes flushes;
    private final Handlers handlers;

    public Sessions(
            Loop loop,
            Store store,
            Timeline timeline,
            Peers peers,
            Quotas quotas,
            Credits credits,
            Flushes flushes,
            Handlers handlers) {
        this.loop = loop;
        this.store = store;
        this.timeline = timeline;
        this.peers = peers;
        this.quotas = quotas;
        this.credits = credits;
        this.flushes = flushes;
        this.handlers = handlers;
    }

    @Override
    public Link.Listener<Wire.CacheMessage> accept(PeerId peer, Link<Wire.OriginMessage> link) {
        return PacedLink.accept(loop, link, paced -> {
            var out = new Outgoing(
                    loop, store, timeline, peers, quotas, peers.find(peer).orElseThrow(), paced);
            return new Session(loop, out, new FlushQueue(loop, peers, credits, flushes, out), handlers);
        });
    }
}
