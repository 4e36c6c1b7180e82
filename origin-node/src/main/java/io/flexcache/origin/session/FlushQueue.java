package io.flexcache.origin.session;

import io.flexcache.origin.change.Flushes;
import io.flexcache.origin.peer.Peers;
import io.flexcache.origin.space.Credits;
import io.flexcache.peering.Lane;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;

/** A session's flushed changes, applied in the order that they came while the store has room. Only the loop may call it. */
final class FlushQueue {
    /** A cache that keeps to its windows never has this much under way. */
    private static final long MAX_QUEUED_BYTES = 4L * Protocol.MAX_WINDOW_BYTES;

    private final Loop loop;
    private final Peers peers;
    private final Credits credits;
    private final Flushes flushes;
    private final Outgoing out;
    private final Queue<Wire.Change> queue = new ArrayDeque<>();
    private long queuedBytes;

    FlushQueue(Loop loop, Peers peers, Credits credits, Flushes flushes, Outgoing out) {
        this.loop = loop;
        this.peers = peers;
        this.credits = credits;
        this.flushes = flushes;
        this.out = out;
    }

    void add(Wire.Mark mark, Wire.Flush flush) {
        peers.saw(out.peer(), mark);
        boolean idle = queue.isEmpty();
        for (Wire.Change change : flush.getChangesList()) {
            queue.add(change);
            queuedBytes += change.getSerializedSize();
        }
        if (queuedBytes > MAX_QUEUED_BYTES) {
            out.close("it flushes past its window");
        } else if (idle) {
            Futures.when(
                    Attempts.untilDone(loop, this::drain),
                    done -> {},
                    thrown -> out.close("a flush failed: " + thrown.getMessage()));
        }
    }

    private CompletableFuture<Void> drain() {
        Wire.Flushed.Builder applied = Wire.Flushed.newBuilder();
        try {
            while (out.isOpen() && !queue.isEmpty()) {
                Wire.Change change = queue.element();
                if (flushes.apply(out.peer(), change, applied::addUsed)) {
                    applied.addChanges(change.getNumber());
                }
                queuedBytes -= queue.remove().getSerializedSize();
            }
        } finally {
            if (applied.getChangesCount() > 0) {
                out.send(
                        Lane.CONTROL,
                        Wire.OriginMessage.newBuilder().setFlushed(applied).setCredit(credits.topUp(out.peer())));
            }
        }
        return Futures.done();
    }
}
