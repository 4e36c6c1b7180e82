package io.flexcache.cache.delegation;

import io.flexcache.cache.flush.Flusher;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.cache.mode.CacheMode;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.Signal;
import io.flexcache.volume.sharing.SiteClaims;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * Gives delegations back, when recalled or when no longer wanted. One leaves after its clients' delegations are back
 * and the origin has acknowledged its last change. It asks the origin for nothing on the way. Only the loop may call it.
 */
public final class Returns {
    private static final Duration TICK = Duration.ofSeconds(1);
    /** A lost cache blocks whatever it holds, and a directory blocks much. */
    private static final Duration DIRECTORY_IDLE = Duration.ofSeconds(30);

    /** What was used this recently is not spared for another site's guess. */
    private static final Duration IN_USE = Duration.ofMillis(250);

    private static final int MAX_READS = 200_000;
    private static final int MAX_WRITES = 50_000;

    /** Who must know that a write delegation was recalled for another site. */
    public interface Listener {
        void wantedElsewhere(InodeId inode);
    }

    private record Leaving(boolean keepRead, boolean urgent) {}

    private final Loop loop;
    private final Store store;
    private final OriginLink link;
    private final CacheMode mode;
    private final Delegations delegations;
    private final Flusher flusher;
    private final SiteClaims clients;
    private final Handover handover;
    private final Map<Held, Leaving> leaving = new LinkedHashMap<>();
    private final Set<InodeId> pinned = new HashSet<>();
    private final Signal returned = new Signal();
    private Listener listener = _ -> {};
    private long recalls;

    public Returns(
            Loop loop,
            Store store,
            OriginLink link,
            CacheMode mode,
            Delegations delegations,
            Flusher flusher,
            SiteClaims clients,
            Handover handover) {
        this.loop = loop;
        this.store = store;
        this.link = link;
        this.mode = mode;
        this.delegations = delegations;
        this.flusher = flusher;
        this.clients = clients;
        this.handover = handover;
        loop.every(TICK, this::tick);
    }

    public void recalled(Wire.Delegation recall) {
        var inode = new InodeId(recall.getInode());
        Held held = delegations.find(inode);
        if (recall.getSpare() && held != null && (leaving.containsKey(held) || isInUse(held))) {
            return;
        }
        recalls++;
        if (held == null || held.generation != recall.getGeneration()) {
            handover.refuse(inode, recall.getGeneration());
        } else if (recall.getIdle() && clients.hasMoreThanReadLeases(inode)) {
            // A client that is silent would lose its delegation, and the locks that it keeps under it.
            return;
        } else if (held.write || !recall.getDowngrade()) {
            if (!held.write && held.lastLease == null) {
                held.lastLease = link.lease().frozen();
            }
            if (recall.hasWantedName()) {
                store.directories()
                        .find(inode, Inodes.decode(recall.getWantedName()))
                        .map(entry -> delegations.writer(entry.inode()))
                        .ifPresent(this::giveBackNow);
            }
            if (held.write && !recall.getIdle()) {
                listener.wantedElsewhere(inode);
            }
            leave(held, recall.getDowngrade(), true);
        }
    }

    private boolean isInUse(Held held) {
        return loop.nanos() - held.usedAt < IN_USE.toNanos()
                || !clients.of(held.inode).isEmpty()
                || clients.isDelegatedToSilent(held.inode)
                || (delegations.isDirty(held) && !flusher.isQuick(held.lastChange));
    }

    public void onRecall(Listener chosen) {
        listener = chosen;
    }

    public void giveBack(Held held, boolean keepRead) {
        leave(held, keepRead, false);
    }

    /** Keeps it if it has been changed under, or backs a client's delegation. */
    public void giveBackIfUnused(Held held) {
        if (held.lastChange == 0 && !clients.hasMoreThanReadLeases(held.inode)) {
            giveBack(held, true);
        }
    }

    /** Stops using a read delegation at once, without waiting for clients' delegations. */
    public void lapse(Held held) {
        held.lastLease = () -> false;
        giveBack(held, false);
    }

    /** Flushes ahead of the backlog, as for a recall. */
    public void giveBackNow(Held held) {
        leave(held, true, true);
    }

    private void leave(Held held, boolean keepRead, boolean urgent) {
        leaving.merge(
                held,
                new Leaving(keepRead, urgent),
                (a, b) -> new Leaving(a.keepRead && b.keepRead, a.urgent || b.urgent));
        advance(held);
    }

    /** Hears that the origin has these changes. */
    public void acknowledged(List<Long> changes) {
        flusher.acknowledged(changes).forEach(this::reconsider);
    }

    /** Keeps the inode's delegation, and with it its copy, until {@link #unpin}. */
    public void pin(InodeId inode) {
        pinned.add(inode);
    }

    public void unpin(InodeId inode) {
        pinned.remove(inode);
        reconsider(inode);
    }

    /** Looks again at an inode whose changes, opens or clients' delegations have become fewer. */
    public void reconsider(InodeId inode) {
        Held held = delegations.find(inode);
        if (held != null && held.unlinked && !clients.mayBeOpen(inode)) {
            // The origin frees a removed file once no site holds it.
            giveBack(held, false);
        } else if (held != null) {
            advance(held);
        }
    }

    private void advance(Held held) {
        Leaving how = leaving.get(held);
        if (how == null) {
            return;
        }
        if (!held.equals(delegations.find(held.inode))) {
            leaving.remove(held);
            return;
        }
        boolean keepsRead = how.keepRead && held.write && !held.discarded;
        boolean delegated =
                keepsRead ? clients.recallAllButReadLeases(held.inode) : clients.recall(held.inode, Bytes.EMPTY, true);
        if (delegated && !held.discarded) {
            return;
        }
        held.draining = true;
        if (delegations.isDirty(held)) {
            if (how.urgent) {
                flusher.hurry(held.lastChange);
            }
            return;
        }
        if (!link.isUp() || (held.write && store.problem() != null) || pinned.contains(held.inode)) {
            return;
        }
        leaving.remove(held);
        handover.end(held, keepsRead);
        loop.execute(returned::raise);
    }

    /** Completes when a delegation has gone back, and at least once a second. */
    public CompletableFuture<Void> returned() {
        return returned.next();
    }

    /** A holder that is cut off goes on with what it holds; the origin will ask again. */
    public void linkDown() {
        leaving.keySet().forEach(held -> held.draining = false);
        leaving.clear();
    }

    public void linkUp() {
        for (Held held : List.copyOf(delegations.writes())) {
            if (held.discarded) {
                giveBack(held, false);
            } else {
                reconsider(held.inode);
            }
        }
        shed();
    }

    private void tick() {
        shed();
        returned.raise();
    }

    /** Gives back what the mode forbids, what is idle, and what is over the bounds. */
    public void shed() {
        if (!link.isUp()) {
            return;
        }
        List<Held> unwanted = new ArrayList<>();
        int excess = delegations.writes().size() - MAX_WRITES;
        long now = loop.nanos();
        for (Held held : delegations.writes()) {
            boolean idle = now - held.usedAt >= DIRECTORY_IDLE.toNanos();
            if (!mode.isWriteback() || ((excess-- > 0 || (idle && held.directory)) && !delegations.isDirty(held))) {
                unwanted.add(held);
            } else if (!idle && excess <= 0) {
                break;
            }
        }
        unwanted.forEach(held -> giveBack(held, true));
        delegations.reads().stream()
                .limit(Math.max(0, delegations.reads().size() - MAX_READS))
                .toList()
                .forEach(held -> giveBack(held, false));
    }

    public boolean isLeaving(Held held) {
        return leaving.containsKey(held);
    }

    public long recalls() {
        return recalls;
    }
}
