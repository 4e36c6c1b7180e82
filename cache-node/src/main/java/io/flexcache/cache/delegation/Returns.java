package io.flexcache.cache.delegation;

import io.flexcache.cache.Cache;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Signal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * Gives delegations back, when recalled or when no longer wanted. One leaves after its clients' delegations are back
 * and the origin has acknowledged its last change. It asks the origin for nothing on the way. Only the loop may call it.
 */
public final class Returns {
    private static final Duration TICK = Duration.ofSeconds(1);
    /** A lost cache blocks whatever it holds, and a directory blocks much. */
    private static final Duration DIRECTORY_IDLE = Duration.ofSeconds(30);

    private static final int MAX_READS = 200_000;
    private static final int MAX_WRITES = 50_000;

    private record Leaving(boolean keepRead, boolean urgent) {}

    private final Cache cache;
    private final Delegations delegations;
    private final Map<Held, Leaving> leaving = new LinkedHashMap<>();
    private final Signal returned = new Signal();
    private long recalls;

    public Returns(Cache cache) {
        this.cache = cache;
        delegations = cache.delegations();
        cache.loop().every(TICK, this::tick);
    }

    public void recalled(Wire.Delegation recall) {
        recalls++;
        var inode = new InodeId(recall.getInode());
        Held held = delegations.find(inode);
        if (held == null || held.generation != recall.getGeneration()) {
            refuse(inode, recall.getGeneration());
        } else if (recall.getIdle() && !cache.clients().delegationsOf(inode).isEmpty()) {
            // A client that is silent would lose its delegation, and the locks that it keeps under it.
            return;
        } else if (held.write || !recall.getDowngrade()) {
            if (!held.write && held.lastLease == null) {
                held.lastLease = cache.link().lease().frozen();
            }
            if (recall.hasWantedName()) {
                cache.store()
                        .directories()
                        .find(inode, Inodes.decode(recall.getWantedName()))
                        .map(entry -> delegations.writer(entry.inode()))
                        .ifPresent(this::giveBackNow);
            }
            leave(held, recall.getDowngrade(), true);
        }
    }

    /** Returns a delegation that the cache does not hold. */
    public void refuse(InodeId inode, long generation) {
        cache.link().giveBack(describe(inode, Wire.Kind.WRITE, generation).build());
    }

    public void giveBack(Held held, boolean keepRead) {
        leave(held, keepRead, false);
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

    /** Looks again at an inode whose changes, opens or clients' delegations have become fewer. */
    public void reconsider(InodeId inode) {
        Held held = delegations.find(inode);
        if (held != null && held.unlinked && !cache.clients().mayBeOpen(inode)) {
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
        if (cache.clients().recall(held.inode, Bytes.EMPTY, true) && !held.discarded) {
            return;
        }
        held.draining = true;
        if (held.write && cache.journal().contains(held.lastChange)) {
            if (how.urgent) {
                cache.flusher().hurry(held.lastChange);
            }
            return;
        }
        if (!cache.link().isUp()
                || (held.write && cache.store().problem() != null)
                || cache.setAside().isMoving(held.inode)) {
            return;
        }
        leaving.remove(held);
        finish(held, how.keepRead && held.write && !held.discarded);
    }

    private void finish(Held held, boolean keepRead) {
        Wire.Kind kind = held.write ? Wire.Kind.WRITE : Wire.Kind.READ;
        cache.store().tables().atomically(() -> {
            delegations.end(held, keepRead);
            if (held.discarded || (held.unlinked && !cache.clients().mayBeOpen(held.inode) && !keepRead)) {
                cache.copies().forget(held.inode);
            }
        });
        if (kind == Wire.Kind.WRITE) {
            cache.link().relinquished();
        }
        cache.link()
                .giveBack(describe(held.inode, kind, held.generation)
                        .setDowngrade(keepRead)
                        .build());
        cache.loop().execute(returned::raise);
    }

    private Wire.Delegation.Builder describe(InodeId inode, Wire.Kind kind, long generation) {
        return Wire.Delegation.newBuilder()
                .setKind(kind)
                .setInode(inode.value())
                .setGeneration(generation)
                .addAllClaims(cache.sharing().handOver(inode));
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
        if (!cache.link().isUp()) {
            return;
        }
        List<Held> unwanted = new ArrayList<>();
        int excess = delegations.writes().size() - MAX_WRITES;
        long now = cache.loop().nanos();
        for (Held held : delegations.writes()) {
            boolean idle = now - held.usedAt >= DIRECTORY_IDLE.toNanos();
            if (!cache.isWriteback()
                    || ((excess-- > 0 || (idle && held.directory))
                            && !cache.journal().contains(held.lastChange))) {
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
