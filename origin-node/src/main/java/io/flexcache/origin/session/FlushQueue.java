package io.flexcache.origin.session;

import io.flexcache.origin.Origin;
import io.flexcache.origin.peer.Peer;
import io.flexcache.peering.Lane;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;

/** A session's flushed changes, applied in the order that they came while the store has room. Only the loop may call it. */
final class FlushQueue {
    /** A cache that keeps to its windows never has this much under way. */
    private static final long MAX_QUEUED_BYTES = 4L * Protocol.MAX_WINDOW_BYTES;

    private final Origin origin;
    private final Peer peer;
    private final Session session;
    private final Queue<Wire.Change> queue = new ArrayDeque<>();
    private long queuedBytes;

    FlushQueue(Origin origin, Peer peer, Session session) {
        this.origin = origin;
        this.peer = peer;
        this.session = session;
    }

    void add(Wire.Flush flush) {
        boolean idle = queue.isEmpty();
        for (Wire.Change change : flush.getChangesList()) {
            queue.add(change);
            queuedBytes += change.getSerializedSize();
        }
        if (queuedBytes > MAX_QUEUED_BYTES) {
            session.close("it flushes past its window");
        } else if (idle) {
            Futures.when(
                    Attempts.untilDone(origin.loop(), this::drain),
                    done -> {},
                    thrown -> session.close("a flush failed: " + thrown.getMessage()));
        }
    }

    private CompletableFuture<Void> drain() {
        Wire.Flushed.Builder applied = Wire.Flushed.newBuilder();
        try {
            while (session.isOpen() && !queue.isEmpty()) {
                Wire.Change change = queue.element();
                if (origin.flushes().apply(peer, change, applied::addUsed)) {
                    applied.addChanges(change.getNumber());
                }
                queuedBytes -= queue.remove().getSerializedSize();
            }
        } finally {
            if (applied.getChangesCount() > 0) {
                session.send(
                        Lane.CONTROL,
                        Wire.OriginMessage.newBuilder()
                                .setFlushed(applied)
                                .setCredit(origin.credits().topUp(peer)));
            }
        }
        return Futures.done();
    }
}
