package io.flexcache.origin.session;

import io.flexcache.origin.Origin;
import io.flexcache.origin.peer.Peer;
import io.flexcache.peering.Lane;
import io.flexcache.peering.Link;
import io.flexcache.peering.Outbox;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.log.Log;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Space;
import io.flexcache.volume.loop.Futures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * A link's state: greeting, then welcomed, then resumed, then closed. Nothing changes at the origin before the cache
 * has checked the welcome and resumed. Only the loop may call it.
 */
public final class Session implements Link.Listener<Wire.CacheMessage>, Peer.Connection {
    private static final Logger LOG = Logger.getLogger(Session.class.getName());
    /** Shared among the caches that are connected, so that their messages cannot fill the origin's memory. */
    private static final long ALL_WINDOWS_BYTES = 96 << 20;

    private static final long MIN_WINDOW_BYTES = 1 << 20;

    /** Recalls wait behind the control lane's answers, so few are made ahead. */
    private static final long CONTROL_BACKLOG_BYTES = 128 << 10;

    /** Enough to keep the disk busy while the link is. */
    private static final long MAX_BULK_BACKLOG_BYTES = 8 << 20;

    private static final Duration SILENCE = Duration.ofSeconds(20);

    private enum State {
        GREETING,
        WELCOMED,
        RESUMED,
        CLOSED
    }

    private final Origin origin;
    private final Peer peer;
    private final Link<Wire.OriginMessage> link;
    private final Outbox<Wire.OriginMessage> outbox;
    private final Backlog controlBacklog;
    private final Backlog bulkBacklog;
    private final Requests requests;
    private final FlushQueue flushes;
    private final Unsynced unsynced;
    private final List<Wire.Delegation> recalls = new ArrayList<>();
    private State state = State.GREETING;
    private long lastHeard;
    private List<String> capabilities = List.of();

    public Session(Origin origin, Peer peer, Link<Wire.OriginMessage> link) {
        this.origin = origin;
        this.peer = peer;
        this.link = link;
        outbox = new Outbox<>(link, thrown -> close("the origin's disk has failed"));
        controlBacklog = new Backlog(CONTROL_BACKLOG_BYTES, () -> outbox.drained(Lane.CONTROL));
        bulkBacklog = new Backlog(MIN_WINDOW_BYTES, () -> outbox.drained(Lane.BULK));
        requests = new Requests(origin, peer, this);
        flushes = new FlushQueue(origin, peer, this);
        unsynced = new Unsynced(
                origin.store().tree()::undurable, () -> origin.peers().isLeaseDurable(peer));
    }

    @Override
    public void opened() {
        lastHeard = origin.loop().nanos();
        watch();
    }

    /** A link can go silent without closing. */
    private void watch() {
        if (origin.loop().nanos() - lastHeard > SILENCE.toNanos()) {
            close("it has gone silent");
        } else if (isOpen()) {
            origin.loop().after(SILENCE.dividedBy(2), this::watch);
        }
    }

    @Override
    public void stirred() {
        lastHeard = origin.loop().nanos();
        if (state == State.RESUMED) {
            peer.heard();
        }
    }

    @Override
    public void received(Wire.CacheMessage message) {
        lastHeard = origin.loop().nanos();
        try {
            switch (state) {
                case GREETING -> greet(message);
                case WELCOMED -> resume(message);
                case RESUMED -> handle(message);
                case CLOSED -> {}
            }
        } catch (RuntimeException e) {
            Futures.report(e);
            close("a message could not be handled: " + e.getMessage());
        }
    }

    private void greet(Wire.CacheMessage message) {
        Wire.Hello hello = message.getHello();
        Wire.OriginMessage.Builder answer = Wire.OriginMessage.newBuilder();
        String refusal = refusal(hello);
        if (refusal != null) {
            LOG.warning(() -> "Refused %s: %s".formatted(peer, refusal));
            send(Lane.CONTROL, answer.setRefusal(Wire.Refusal.newBuilder().setReason(refusal)));
            return;
        }
        state = State.WELCOMED;
        capabilities = hello.getCapabilitiesList();
        send(
                Lane.CONTROL,
                answer.setWelcome(Wire.Welcome.newBuilder()
                        .setVersion(Protocol.VERSION)
                        .addAllCapabilities(Protocol.CAPABILITIES)
                        .setLastSeen(peer.lastSeen())
                        .setRevoked(origin.revokes().pending(peer))));
    }

    private @Nullable String refusal(Wire.Hello hello) {
        if (hello.getVersion() < Protocol.OLDEST_VERSION) {
            return "The origin needs protocol version %d or newer. Upgrade the cache."
                    .formatted(Protocol.OLDEST_VERSION);
        }
        if (!hello.getVolumeId().equals(origin.offers().volumeId().toString())) {
            return "This cache's data came from another volume. Point it at that volume's origin.";
        }
        if (!origin.timeline()
                .includes(hello.getLastSeen().getRun(), hello.getLastSeen().getSequence())) {
            return "The origin has gone back in time, as after a restore from a backup. Salvage this cache's dirty data, then replace it.";
        }
        return null;
    }

    private void resume(Wire.CacheMessage message) {
        if (!message.hasResume() || origin.peers().find(peer.id()).isEmpty()) {
            close("it did not resume");
            return;
        }
        state = State.RESUMED;
        peer.connected(this);
        peer.setCapabilities(capabilities);
        LOG.info(() -> "Connected to " + peer);
        origin.returns().resumed(peer, message.getResume());
        origin.forwards().forgetAllBut(peer, message.getResume().getUnansweredOperationsList());
        // A revoke may have come since the welcome.
        Wire.Revoked revoked = origin.revokes().pending(peer);
        if (revoked.getItemsCount() > 0) {
            send(Lane.CONTROL, Wire.OriginMessage.newBuilder().setRevoked(revoked));
        }
        renew(message);
    }

    private void renew(Wire.CacheMessage message) {
        boolean endless = origin.settings().globalFileLocking();
        origin.peers().saw(peer, message.getMark());
        Duration lease = Duration.ofSeconds(origin.settings().volume().peeringLeaseSeconds());
        origin.peers().renew(peer, lease, endless || message.getRenew().getEndless());
        long connected = origin.peers().all().stream()
                .filter(each -> each.connection() != null)
                .count();
        long window =
                Math.clamp(ALL_WINDOWS_BYTES / Math.max(1, connected), MIN_WINDOW_BYTES, Protocol.MAX_WINDOW_BYTES);
        bulkBacklog.limit(Math.min(window, MAX_BULK_BACKLOG_BYTES));
        Space space = origin.credits().space();
        send(
                Lane.CONTROL,
                Wire.OriginMessage.newBuilder()
                        .setCredit(origin.credits().topUp(peer))
                        .setLease(Wire.Lease.newBuilder()
                                .setMillis(lease.toMillis())
                                .setEndless(endless)
                                .setSettings(origin.oversight().forCaches())
                                .setGrantsWrites(origin.changes().allowsWriteBack(peer)
                                        && origin.credits().hasRoomForWriteDelegations())
                                .setTotalBytes(space.totalBytes())
                                .setFreeBytes(space.freeBytes())
                                .setWindowBytes(window)));
    }

    private void extend() {
        Duration lease = origin.peers().extend(peer);
        send(
                Lane.CONTROL,
                Wire.OriginMessage.newBuilder()
                        .setExtension(Wire.Extension.newBuilder().setMillis(lease.toMillis())));
    }

    private void handle(Wire.CacheMessage message) {
        peer.heard();
        switch (message.getBodyCase()) {
            case RENEW -> renew(message);
            case EXTENSION -> extend();
            case FLUSH -> {
                origin.peers().saw(peer, message.getMark());
                flushes.add(message.getFlush());
            }
            case GIVE_BACK -> {
                if (message.getGiveBack().getDelegationsList().stream()
                        .anyMatch(item -> item.getKind() == Wire.Kind.WRITE)) {
                    origin.peers().saw(peer, message.getMark());
                }
                origin.returns().returned(peer, message.getGiveBack());
            }
            case SEEN -> origin.forwards().seen(peer, message.getSeen());
            case HOLDINGS -> origin.returns().holdings(peer, message.getHoldings());
            case REVOKES_HEARD -> origin.revokes().heard(peer, message.getRevokesHeard());
            case CLAIMS -> {
                origin.returns()
                        .report(
                                peer,
                                new InodeId(message.getClaims().getInode()),
                                message.getClaims().getClaimsList());
                if (message.getRequest() != 0) {
                    send(Lane.CONTROL, Wire.OriginMessage.newBuilder().setRequest(message.getRequest()));
                }
            }
            case SILENCE -> origin.silentHolders().reported(peer, this, message.getSilence());
            case LEAVE -> leave();
            case QUOTA_RETURNED -> origin.quotas().returned(peer, message.getQuotaReturned());
            case READINGS, LOCATE -> send(Lane.CONTROL, origin.oversight().answer(peer, message));
            default -> requests.handle(message);
        }
    }

    @Override
    public void send(Lane lane, Wire.OriginMessage.Builder message) {
        if (message.hasCredit() && isOpen()) {
            message.setChargesCuts(origin.store().extents().mayHoldCompressed());
            origin.quotas().accompany(peer, message);
        }
        sendRecalls();
        if (isOpen()) {
            Log log = origin.store().tables().log();
            long record = log.appended();
            int bytes = message.build().getSerializedSize();
            outbox.send(
                    lane,
                    origin.store().sync().exceptionally(_ -> null),
                    () -> (record <= log.synced() ? message : withoutSync(message))
                            .setMark(Wire.Mark.newBuilder()
                                    .setRun(origin.timeline().run())
                                    .setSequence(log.synced()))
                            .build());
            backlog(lane).sent(bytes);
        }
    }

    private Wire.OriginMessage.Builder withoutSync(Wire.OriginMessage.Builder message) {
        boolean wasInDoubt = unsynced.isInDoubt();
        Optional<Wire.OriginMessage.Builder> safe =
                origin.timeline().isDurable() ? unsynced.insteadOf(message) : Optional.empty();
        if (safe.isEmpty()) {
            close("the origin's disk has failed");
        } else if (unsynced.isInDoubt() && !wasInDoubt) {
            Futures.always(origin.store().healthy(), () -> close("the origin's disk works again"));
        }
        return safe.orElseGet(Wire.OriginMessage::newBuilder);
    }

    Backlog backlog(Lane lane) {
        return lane == Lane.CONTROL ? controlBacklog : bulkBacklog;
    }

    @Override
    public void recall(Wire.Delegation delegation) {
        if (recalls.isEmpty()) {
            origin.loop().execute(this::sendRecalls);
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
        state = State.CLOSED;
        peer.disconnected(this);
        origin.loop()
                .execute(() -> outbox.send(
                        Lane.CONTROL,
                        origin.store().sync(),
                        () -> Wire.OriginMessage.newBuilder()
                                .setRefusal(Wire.Refusal.newBuilder().setReason(reason))
                                .build()));
        // The cache closes the link when it hears; closing it here could overtake the message.
        origin.loop().after(SILENCE.dividedBy(2), link::close);
    }

    boolean isOpen() {
        return state != State.CLOSED;
    }

    @Override
    public void closed(String reason, boolean refused) {
        close(reason);
    }

    @Override
    public void close(String reason) {
        if (state == State.RESUMED) {
            LOG.info(() -> "Disconnected from %s: %s".formatted(peer, reason));
        }
        state = State.CLOSED;
        peer.disconnected(this);
        controlBacklog.close();
        bulkBacklog.close();
        link.close();
    }

    /** A write delegation may have crossed the request; the cache gives it back and asks again. */
    private void leave() {
        if (origin.delegations().count(peer, Wire.Kind.WRITE) == 0) {
            origin.remove(peer, false);
        }
    }
}
