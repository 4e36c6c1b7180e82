package io.flexcache.origin.session;

import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Peers;
import io.flexcache.origin.quota.Quotas;
import io.flexcache.peering.Lane;
import io.flexcache.peering.Link;
import io.flexcache.peering.Outbox;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.store.Timeline;
import io.flexcache.store.log.Log;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.logging.Logger;

/** The origin's end of one cache's link. A message leaves once all that the origin has written before it is durable. Only the loop may call it. */
final class Outgoing implements Peer.Connection {
    private static final Logger LOG = Logger.getLogger(Outgoing.class.getName());

    /** Recalls wait behind the control lane's answers, so few are made ahead. */
    private static final long CONTROL_BACKLOG_BYTES = 128 << 10;

    /** Enough to keep the disk busy while the link is. */
    private static final long MAX_BULK_BACKLOG_BYTES = 8 << 20;

    private static final Duration TIME_TO_HEAR = Duration.ofSeconds(10);

    private final Loop loop;
    private final Store store;
    private final Timeline timeline;
    private final Quotas quotas;
    private final Peer peer;
    private final Link<Wire.OriginMessage> link;
    private final Outbox<Wire.OriginMessage> outbox;
    private final Backlog controlBacklog;
    private final Backlog bulkBacklog;
    private final Unsynced unsynced;
    private final List<Wire.Delegation> recalls = new ArrayList<>();
    private boolean open = true;
    private boolean resumed;
    private Runnable closing = () -> {};

    Outgoing(
            Loop loop,
            Store store,
            Timeline timeline,
            Peers peers,
            Quotas quotas,
            Peer peer,
            Link<Wire.OriginMessage> link) {
        this.loop = loop;
        this.store = store;
        this.timeline = timeline;
        this.quotas = quotas;
        this.peer = peer;
        this.link = link;
        outbox = new Outbox<>(link, thrown -> close("the origin's disk has failed"));
        controlBacklog = new Backlog(CONTROL_BACKLOG_BYTES, () -> outbox.drained(Lane.CONTROL));
        bulkBacklog = new Backlog(Leases.MIN_WINDOW_BYTES, () -> outbox.drained(Lane.BULK));
        unsynced = new Unsynced(store.tree()::undurable, () -> peers.isLeaseDurable(peer));
    }

    Peer peer() {
        return peer;
    }

    /** The task must bear being run again. */
    void onClose(Runnable task) {
        closing = task;
    }

    /** From now on this is the cache's connection, in place of any other. */
    void takeOver() {
        resumed = true;
        peer.connected(this);
    }

    void limitBulkBacklog(long windowBytes) {
        bulkBacklog.limit(Math.min(windowBytes, MAX_BULK_BACKLOG_BYTES));
    }

    @Override
    public void send(Lane lane, Wire.OriginMessage.Builder message) {
        if (message.hasCredit() && isOpen()) {
            message.setChargesCuts(store.extents().mayHoldCompressed());
            quotas.accompany(peer, message);
        }
        sendRecalls();
        if (isOpen()) {
            Log log = store.tables().log();
            long record = log.appended();
            int bytes = message.build().getSerializedSize();
            outbox.send(
                    lane,
                    store.sync().exceptionally(_ -> null),
                    () -> (record <= log.synced() ? message : withoutSync(message))
                            .setMark(Wire.Mark.newBuilder()
                                    .setRun(timeline.run())
                                    .setSequence(log.synced()))
                            .build());
            backlog(lane).sent(bytes);
        }
    }

    private Wire.OriginMessage.Builder withoutSync(Wire.OriginMessage.Builder message) {
        boolean wasInDoubt = unsynced.isInDoubt();
        Optional<Wire.OriginMessage.Builder> safe =
                timeline.isDurable() ? unsynced.insteadOf(message) : Optional.empty();
        if (safe.isEmpty()) {
            close("the origin's disk has failed");
        } else if (unsynced.isInDoubt() && !wasInDoubt) {
            Futures.always(store.healthy(), () -> close("the origin's disk works again"));
        }
        return safe.orElseGet(Wire.OriginMessage::newBuilder);
    }

    Backlog backlog(Lane lane) {
        return lane == Lane.CONTROL ? controlBacklog : bulkBacklog;
    }

    @Override
    public void recall(Wire.Delegation delegation) {
        if (recalls.isEmpty()) {
            loop.execute(this::sendRecalls);
        }
        recalls.add(delegation);
        if (recalls.size() == Protocol.MAX_BATCH) {
            sendRecalls();
        }
    }

    private void sendRecalls() {
        if (!recalls.isEmpty()) {
            Wire.Recall batch =
                    Wire.Recall.newBuilder().addAllDelegations(recalls).build();
            recalls.clear();
            send(Lane.CONTROL, Wire.OriginMessage.newBuilder().setRecall(batch));
        }
    }

    @Override
    public void dismiss(String reason) {
        open = false;
        peer.disconnected(this);
        closing.run();
        loop.execute(() -> outbox.send(
                Lane.CONTROL,
                store.sync(),
                () -> Wire.OriginMessage.newBuilder()
                        .setRefusal(Wire.Refusal.newBuilder().setReason(reason))
                        .build()));
        // The cache closes the link when it hears; closing it here could overtake the message.
        loop.after(TIME_TO_HEAR, link::close);
    }

    boolean isOpen() {
        return open;
    }

    @Override
    public void close(String reason) {
        if (open && resumed) {
            LOG.info(() -> "Disconnected from %s: %s".formatted(peer, reason));
        }
        open = false;
        peer.disconnected(this);
        closing.run();
        controlBacklog.close();
        bulkBacklog.close();
        link.close();
    }
}
