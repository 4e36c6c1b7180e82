package io.flexcache.origin.peer;

import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.origin.schema.OriginSchema.Enrolled;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.table.Row;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The enrolled caches, kept durably. Only the loop may call it. */
public final class Peers {

    public static final int MAX_CACHES = 4096;

    private final Loop loop;
    private final Tables tables;
    private final Map<PeerId, Peer> peers = new LinkedHashMap<>();
    private long reservedBytes;
    private boolean allAccountedFor;

    public Peers(Loop loop, Tables tables) {
        this.loop = loop;
        this.tables = tables;
        for (Row<PeerId, Enrolled> row : tables.rows(OriginSchema.CACHES.all())) {
            Enrolled stored = row.value();
            var peer = new Peer(loop, row.key(), stored.name(), stored.key());
            peer.lastSeen = stored.lastSeen();
            peer.endless = stored.endless();
            peer.credit = stored.credit();
            peer.longestLease = stored.longestLease();
            if (peer.lastSeen.getRun() != 0) {
                peer.setClaimsKnown(false);
                peer.leaseEnd = loop.nanos() + peer.longestLease.toNanos();
            }
            reservedBytes += peer.credit;
            peers.put(peer.id(), peer);
        }
    }

    public Collection<Peer> all() {
        return peers.values();
    }

    public Optional<Peer> find(PeerId id) {
        return Optional.ofNullable(peers.get(id));
    }

    public Peer named(String idOrName) {
        List<Peer> found = peers.values().stream()
                .filter(peer -> Long.toString(peer.id().value()).equals(idOrName))
                .toList();
        if (found.isEmpty()) {
            found = peers.values().stream()
                    .filter(peer -> peer.name().equals(idOrName))
                    .toList();
        }
        if (found.size() != 1) {
            throw new UserError(
                    (found.isEmpty() ? "No cache is called \"%s\"." : "Several caches are called \"%s\"; give its id.")
                                    .formatted(Bytes.of(idOrName))
                            + " \"flexcache status\" lists them.");
        }
        return found.getFirst();
    }

    Peer add(String name, Bytes key) {
        if (peers.size() >= MAX_CACHES) {
            throw new UserError("The origin already has %d caches. Remove one first.".formatted(MAX_CACHES));
        }
        long number = tables.number(OriginSchema.LAST_CACHE) + 1;
        tables.put(OriginSchema.LAST_CACHE, number);
        return add(number, name, key);
    }

    Peer add(long number, String name, Bytes key) {
        var peer = new Peer(loop, new PeerId(number), name.isEmpty() ? "cache-" + number : name, key);
        peers.put(peer.id(), peer);
        save(peer);
        return peer;
    }

    public void remove(Peer peer) {
        reservedBytes -= peer.credit;
        peer.credit = 0;
        peers.remove(peer.id());
        tables.atomically(() -> {
            tables.delete(OriginSchema.CACHES, peer.id());
            tables.delete(OriginSchema.MIRRORS, peer.id());
        });
    }

    /** Starts a new lease, from now. A longer one that the cache has runs to its end. */
    public void renew(Peer peer, Duration lease, boolean endless) {
        peer.lease = lease;
        extend(peer);
        Duration longest = peer.leaseEnd - loop.nanos() > lease.toNanos() ? peer.longestLease : lease;
        if (peer.endless != endless || !longest.equals(peer.longestLease)) {
            peer.endless = endless;
            peer.longestLease = longest;
            save(peer);
            peer.leaseRecord = tables.log().appended();
        }
    }

    /** Whether the origin would honour the cache's lease after a crash. */
    public boolean isLeaseDurable(Peer peer) {
        return peer.leaseRecord <= tables.log().synced();
    }

    /** Starts a new lease on the terms of the last, and gives its length. */
    public Duration extend(Peer peer) {
        long now = loop.nanos();
        peer.leaseEnd = now + Math.max(peer.lease.toNanos(), peer.leaseEnd - now);
        return peer.lease;
    }

    /** Stops waiting for a cache that an administrator has given up on. */
    public void endLease(Peer peer) {
        peer.leaseEnd = loop.nanos();
        peer.endless = false;
        save(peer);
        peer.leaseRecord = tables.log().appended();
    }

    public void saw(Peer peer, Wire.Mark mark) {
        if (mark.getRun() != peer.lastSeen.getRun() || mark.getSequence() > peer.lastSeen.getSequence()) {
            boolean first = peer.lastSeen.getRun() == 0;
            peer.lastSeen = mark;
            save(peer);
            peer.leaseRecord = first ? tables.log().appended() : peer.leaseRecord;
        }
    }

    public void setCredit(Peer peer, long credit) {
        if (credit != peer.credit) {
            long before = peer.credit;
            tables.onUndo(() -> noteCredit(peer, before));
            noteCredit(peer, credit);
            save(peer);
        }
    }

    private void noteCredit(Peer peer, long credit) {
        reservedBytes += credit - peer.credit;
        peer.credit = credit;
    }

    /** All caches' credit. */
    public long reservedBytes() {
        return reservedBytes;
    }

    /** False after a restart, until every cache has reconnected or its lease has passed. */
    public boolean areAllAccountedFor() {
        allAccountedFor = allAccountedFor || peers.values().stream().noneMatch(Peer::isUnaccountedFor);
        return allAccountedFor;
    }

    private void save(Peer peer) {
        tables.put(
                OriginSchema.CACHES,
                peer.id(),
                new Enrolled(peer.name(), peer.key(), peer.lastSeen, peer.endless, peer.credit, peer.longestLease));
    }

    /** A cache's name, or "origin". */
    public String nameOf(PeerId site) {
        return find(site).map(Peer::name).orElse("origin");
    }
}
