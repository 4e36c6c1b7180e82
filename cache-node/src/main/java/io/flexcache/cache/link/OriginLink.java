package io.flexcache.cache.link;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.peering.Lane;
import io.flexcache.peering.Link;
import io.flexcache.peering.Outbox;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.codec.Stored;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Timeline;
import io.flexcache.store.table.Keys;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Failure;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.loop.Signal;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one session up. Down, then greeting, then up, then down again. Whatever was unanswered when a session ended is
 * answered with nothing, and its asker starts over. Only the loop may call it.
 */
public final class OriginLink {
    private static final Logger LOG = Logger.getLogger(OriginLink.class.getName());
    private static final byte[] LAST_SEEN = Keys.of('m');
    private static final Duration TICK = Duration.ofMillis(500);
    private static final Duration RENEWAL = Duration.ofSeconds(2);
    /** A renewal that has taken this long may be behind much else, so extensions are asked for meanwhile. */
    private static final Duration OVERDUE = Duration.ofSeconds(1);

    private static final int MAX_EXTENSIONS = 16;
    private static final Duration DIAL_TIME = Duration.ofSeconds(4);
    private static final Duration SILENCE = Duration.ofSeconds(10);

    /** The rest of the cache, as the session needs it. */
    public interface Listener {
        void revoked(Wire.Revoked revoked);

        /** Drops what does not outlive a session, and lists what does. */
        Wire.Resume resume();

        void up();

        void down();

        void credit(long bytes, boolean chargesCuts);

        default void leased(Wire.Lease lease) {}

        default void quotas(Wire.Quotas quotas) {}

        /** A message that answers no request. */
        void received(Wire.OriginMessage message);
    }

    private final Loop loop;
    private final Tables tables;
    private final Timeline timeline;
    private final Link.Dialer dialer;
    private final UUID volumeId;
    private final Listener listener;
    private final Lease lease;
    private final Way sending;
    private final Way receiving;
    private final Fence fence;
    private final Signal changed = new Signal();
    private final Map<Long, CompletableFuture<Optional<Wire.OriginMessage>>> unanswered = new LinkedHashMap<>();
    private final List<Wire.Delegation> returns = new ArrayList<>();
    private @Nullable Session session;
    private Wire.Mark lastSeen;
    private Wire.Mark lastSaved;
    /** The record that must be durable before the origin hears that a write delegation is gone. */
    private long relinquishedAt;

    private boolean returnsWrite;
    private boolean askingStopped;
    private long lastRequest;
    private long messages;
    private String reason = "Dialling the origin.";
    /** Every other dial that gets no answer is given longer, for a handshake behind a full queue. */
    private boolean dialsPatiently;

    private @Nullable List<String> capabilities;

    public OriginLink(
            Loop loop, Tables tables, Timeline timeline, Link.Dialer dialer, UUID volumeId, Listener listener) {
        this.loop = loop;
        this.tables = tables;
        this.timeline = timeline;
        this.dialer = dialer;
        this.volumeId = volumeId;
        this.listener = listener;
        lease = new Lease(loop);
        sending = new Way(lease);
        receiving = new Way(lease);
        fence = new Fence(tables);
        byte[] saved = tables.get(LAST_SEEN);
        lastSeen = saved == null ? Wire.Mark.getDefaultInstance() : Stored.parse(Wire.Mark.parser(), saved);
        lastSaved = lastSeen;
        relinquishedAt = tables.log().appended();
        loop.execute(this::tick);
        loop.every(TICK, this::tick);
    }

    private void tick() {
        if (session != null) {
            session.watch();
        }
        if (session == null) {
            session = new Session();
        }
        changed.raise();
    }

    public boolean isUp() {
        return session != null && session.up;
    }

    /** Whether the origin has answered the resume as well. */
    public boolean isConnected() {
        return session != null && session.leased.isDone();
    }

    /** Whether a request can be made now. Half the bound is kept for those that cannot wait. */
    public boolean canAsk() {
        return isUp() && !askingStopped && unanswered.size() < Protocol.MAX_REQUESTS / 2;
    }

    /** Makes all wait for good who could bring the cache another delegation. */
    public void stopAsking() {
        askingStopped = true;
    }

    public boolean hasStoppedAsking() {
        return askingStopped;
    }

    public boolean awaitsAnswers() {
        return !unanswered.isEmpty();
    }

    /** Says whether the origin has, durably, all that was told or given back so far; it may not if the session ends. */
    public CompletableFuture<Boolean> confirm() {
        // Any answer follows the returns.
        return ask(Lane.CONTROL, Wire.CacheMessage.newBuilder().setClaims(Wire.FileClaims.getDefaultInstance()))
                .thenApply(Optional::isPresent);
    }

    public void requireAskable() {
        if (!canAsk()) {
            throw new NotYet(changed.next());
        }
    }

    /** Completes when the link may have changed, and at least twice a second. */
    public CompletableFuture<Void> changed() {
        return changed.next();
    }

    /** The future completes in the turn that receives the answer, and fails if the origin refuses. */
    public CompletableFuture<Optional<Wire.OriginMessage>> ask(Lane lane, Wire.CacheMessage.Builder request) {
        if (!isUp()) {
            return completedFuture(Optional.empty());
        }
        var answer = new CompletableFuture<Optional<Wire.OriginMessage>>();
        unanswered.put(++lastRequest, answer);
        send(lane, request.setRequest(lastRequest), 0);
        return answer;
    }

    public void tell(Wire.CacheMessage.Builder message) {
        send(Lane.CONTROL, message, 0);
    }

    /** Sends once the log is durable up to the record given, unless the session ends first. */
    public void send(Lane lane, Wire.CacheMessage.Builder message, long durableUpTo) {
        sendReturns();
        if (session != null && session.up) {
            messages++;
            session.send(lane, message, durableUpTo);
        }
    }

    /** Returns of one turn travel together, and ahead of whatever is sent later. */
    public void giveBack(Wire.Delegation delegation) {
        if (returns.isEmpty()) {
            loop.execute(this::sendReturns);
        }
        returns.add(delegation);
        if (delegation.getKind() == Wire.Kind.WRITE) {
            returnsWrite = true;
        }
    }

    /** Says that the record just written gave up a write delegation. */
    public void relinquished() {
        relinquishedAt = tables.log().appended();
    }

    private void sendReturns() {
        if (!returns.isEmpty()) {
            List<Wire.Delegation> batch = List.copyOf(returns);
            long durableUpTo = returnsWrite ? relinquishedAt : 0;
            returns.clear();
            returnsWrite = false;
            for (int i = 0; i < batch.size(); i += Protocol.MAX_BATCH) {
                Wire.Return.Builder part = Wire.Return.newBuilder()
                        .addAllDelegations(batch.subList(i, Math.min(batch.size(), i + Protocol.MAX_BATCH)));
                send(Lane.CONTROL, Wire.CacheMessage.newBuilder().setGiveBack(part), durableUpTo);
            }
        }
    }

    public Lease lease() {
        return lease;
    }

    public Way sending() {
        return sending;
    }

    public Way receiving() {
        return receiving;
    }

    /** Why there is no session. */
    public String reason() {
        return fence.refusal().orElse(reason);
    }

    /** Whether the last origin to answer would not have this cache. That outlasts restarts, and failed dials. */
    public boolean isRefused() {
        return fence.refusal().isPresent();
    }

    /** Throws {@link NotYet} while the cache is refused: nothing that it promised then could be kept. */
    public void requireUnrefused() {
        if (isRefused()) {
            throw new NotYet(changed.next());
        }
    }

    /** Nothing until an origin has answered. */
    public Optional<Boolean> originKnows(String capability) {
        return Optional.ofNullable(capabilities).map(known -> known.contains(capability));
    }

    /** Since the start, without the handshakes and renewals. */
    public long messages() {
        return messages;
    }

    private final class Session implements Link.Listener<Wire.OriginMessage> {
        private final Link<Wire.CacheMessage> link = dialer.dial(this);
        private final Outbox<Wire.CacheMessage> outbox =
                new Outbox<>(link, thrown -> closed("the cache's disk has failed", false));
        /** The bulk lane waits for it, or a message there could overtake the resume. */
        private final CompletableFuture<Void> leased = new CompletableFuture<>();

        /** When each extension that is unanswered was asked for. */
        private final Queue<Moment> extensions = new ArrayDeque<>();

        private boolean opened;
        private boolean up;
        private boolean renewing;
        private long lastHeard = loop.nanos();
        private Moment renewedAt = Moment.now(loop);
        private long askedForTimeAt;

        void watch() {
            if (loop.nanos() - lastHeard > (opened || dialsPatiently ? SILENCE : DIAL_TIME).toNanos()) {
                dialsPatiently = !opened && !dialsPatiently;
                closed("it does not answer", false);
            } else if (renewing && loop.nanos() - askedForTimeAt >= OVERDUE.toNanos()) {
                extend();
            } else if (up && !renewing && loop.nanos() - renewedAt.nanos() >= RENEWAL.toNanos()) {
                renew(
                        Wire.CacheMessage.newBuilder()
                                .setRenew(Wire.Renew.newBuilder().setEndless(lease.isEndless())),
                        0);
            }
        }

        private void renew(Wire.CacheMessage.Builder message, long durableUpTo) {
            renewing = true;
            renewedAt = Moment.now(loop);
            askedForTimeAt = loop.nanos();
            send(Lane.CONTROL, message, durableUpTo);
        }

        private void extend() {
            if (leased.isDone()
                    && extensions.size() < MAX_EXTENSIONS
                    && originKnows(Protocol.PACED).orElse(false)) {
                extensions.add(Moment.now(loop));
                askedForTimeAt = loop.nanos();
                send(Lane.CONTROL, Wire.CacheMessage.newBuilder().setExtension(Wire.Extension.getDefaultInstance()), 0);
            }
        }

        void send(Lane lane, Wire.CacheMessage.Builder message, long durableUpTo) {
            CompletableFuture<Void> durable = tables.log().syncTo(durableUpTo);
            outbox.send(
                    lane,
                    lane == Lane.BULK && !leased.isDone() ? CompletableFuture.allOf(durable, leased) : durable,
                    () -> message.setMark(Wire.Mark.newBuilder()
                                    .setRun(timeline.run())
                                    .setSequence(tables.log().synced()))
                            .build());
        }

        @Override
        public void opened() {
            opened = true;
            measured(Long.MAX_VALUE, Long.MAX_VALUE);
            lastHeard = loop.nanos();
            send(
                    Lane.CONTROL,
                    Wire.CacheMessage.newBuilder()
                            .setHello(Wire.Hello.newBuilder()
                                    .setVersion(Protocol.VERSION)
                                    .addAllCapabilities(Protocol.CAPABILITIES)
                                    .setVolumeId(volumeId.toString())
                                    .setLastSeen(lastSeen)),
                    relinquishedAt);
        }

        @Override
        public void stirred() {
            lastHeard = loop.nanos();
        }

        @Override
        public void measured(long sendingBytes, long receivingBytes) {
            sending.measured(sendingBytes);
            receiving.measured(receivingBytes);
        }

        @Override
        public void received(Wire.OriginMessage message) {
            lastHeard = loop.nanos();
            try {
                if (message.hasRefusal()) {
                    closed(Bytes.of(message.getRefusal().getReason()).toString(), true);
                } else if (up) {
                    handle(message);
                } else if (message.hasWelcome()) {
                    resume(message.getWelcome());
                } else {
                    closed("it did not greet the cache", false);
                }
            } catch (RuntimeException e) {
                Futures.report(e);
                closed("a message could not be handled: " + e.getMessage(), false);
            }
        }

        private void resume(Wire.Welcome welcome) {
            if (welcome.getVersion() < Protocol.OLDEST_VERSION) {
                closed(
                        "The cache needs protocol version %d or newer. Upgrade the origin."
                                .formatted(Protocol.OLDEST_VERSION),
                        true);
            } else if (!timeline.includes(
                    welcome.getLastSeen().getRun(), welcome.getLastSeen().getSequence())) {
                closed(
                        "This cache's folder has gone back in time, or a copy of it has run. Salvage its dirty data, then replace it.",
                        true);
            } else {
                capabilities = welcome.getCapabilitiesList();
                listener.revoked(welcome.getRevoked());
                lease.end();
                renew(Wire.CacheMessage.newBuilder().setResume(listener.resume()), relinquishedAt);
                up = true;
                fence.lift();
                listener.up();
                changed.raise();
            }
        }

        private void handle(Wire.OriginMessage message) {
            Wire.Mark mark = message.getMark();
            if (mark.getRun() != lastSeen.getRun() || mark.getSequence() > lastSeen.getSequence()) {
                lastSeen = mark;
            }
            if ((message.hasLease() || message.hasFlushed()) && !lastSeen.equals(lastSaved)) {
                tables.put(LAST_SEEN, lastSeen.toByteArray());
                lastSaved = lastSeen;
            }
            if (message.hasQuotas() || message.hasLease()) {
                listener.quotas(message.getQuotas());
            }
            if (message.hasCredit()) {
                listener.credit(message.getCredit(), message.getChargesCuts());
            }
            if (message.hasLease()) {
                renewing = false;
                lease.renewed(renewedAt, message.getLease());
                listener.leased(message.getLease());
                if (leased.complete(null)) {
                    LOG.info("Connected to the origin");
                }
                changed.raise();
            } else if (message.hasExtension()) {
                lease.extended(extensions.remove(), message.getExtension().getMillis());
            } else if (message.getRequest() == 0) {
                listener.received(message);
            } else {
                answer(message);
            }
        }

        private void answer(Wire.OriginMessage message) {
            boolean wasFull = !canAsk();
            var answer = requireNonNull(unanswered.remove(message.getRequest()));
            if (message.getFailure().isEmpty()) {
                answer.complete(Optional.of(message));
            } else {
                answer.completeExceptionally(new VolumeException(Arrays.stream(Failure.values())
                        .filter(known -> known.name().equals(message.getFailure()))
                        .findFirst()
                        .orElse(Failure.IO)));
            }
            if (wasFull && canAsk()) {
                changed.raise();
            }
        }

        @Override
        public void closed(String why, boolean isRefusal) {
            if (!equals(session)) {
                return;
            }
            session = null;
            link.close();
            String message = (isRefusal ? Fence.PREFIX : "Cannot reach the origin: ") + why;
            if (up || !message.equals(reason)) {
                LOG.warning(message);
            }
            if (isRefusal) {
                lease.end();
                fence.raise(message);
            }
            reason = message;
            returns.clear();
            if (up) {
                listener.down();
                var abandoned = List.copyOf(unanswered.values());
                unanswered.clear();
                abandoned.forEach(answer -> answer.complete(Optional.empty()));
            }
        }
    }
}
