package io.flexcache.cache.link;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.peering.Lane;
import io.flexcache.peering.Link;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.log.Log;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.loop.Signal;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * The way to the origin, through one session after another. Whatever was unanswered when a session ended is answered with
 * nothing, and its asker starts over. Only the loop may call it.
 */
public final class OriginLink {
    private static final Logger LOG = Logger.getLogger(OriginLink.class.getName());
    private static final Duration TICK = Duration.ofMillis(500);
    /** The rest of the cache, as the session needs it. */
    public interface Listener {
        void revoked(Wire.Revoked revoked);

        /** Sorts out what the cache has of an earlier era, before the resume. {@code ask} fails when the session ends. */
        CompletableFuture<Void> takeBack(Function<Wire.Compare, CompletableFuture<Wire.Verdicts>> ask);

        /** Drops what does not outlive a session, and lists what does. */
        Wire.Resume resume();

        void up();

        void down();

        void credit(long bytes, boolean chargesCuts);

        void leased(Wire.Lease lease);

        void quotas(Wire.Quotas quotas);

        /** A message that answers no request. */
        void received(Wire.OriginMessage message);
    }

    private final Loop loop;
    private final Log log;
    private final Link.Dialer dialer;
    private final Listener listener;
    private final Handshake handshake;
    private final Lease lease;
    private final Way sending;
    private final Way receiving;
    private final Fence fence;
    private final ReturnBatch returns;
    private final Unanswered unanswered = new Unanswered();
    private final Signal changed = new Signal();
    private Consumer<List<String>> mirrors = _ -> {};
    private @Nullable Session session;
    private boolean askingStopped;
    private long messages;
    private String reason = "Dialling the origin.";

    /** Every other dial that gets no answer is given longer, for a handshake behind a full queue. */
    private boolean dialsPatiently;

    private volatile @Nullable List<String> capabilities;

    /** The listener hears nothing before a later turn. */
    public OriginLink(Loop loop, Tables tables, CacheIdentity identity, Link.Dialer dialer, Listener listener) {
        this.loop = loop;
        this.dialer = dialer;
        this.listener = listener;
        log = tables.log();
        handshake = new Handshake(tables, identity);
        lease = new Lease(loop);
        sending = new Way(lease);
        receiving = new Way(lease);
        fence = new Fence(tables);
        returns = new ReturnBatch(log);
        loop.execute(this::tick);
        loop.every(TICK, this::tick);
    }

    private void tick() {
        if (session != null && session.isSilent(dialsPatiently)) {
            dialsPatiently = !session.isOpened() && !dialsPatiently;
            session.closed("it does not answer", false);
        } else if (session != null) {
            session.keepLease();
        }
        if (session == null) {
            session = new Session(loop, log, dialer, handshake, lease, new Keeping());
        }
        changed.raise();
    }

    /** The listener hears the addresses of the origin's mirrors with each lease, and when one comes. */
    public void onMirrors(Consumer<List<String>> chosen) {
        mirrors = chosen;
    }

    public boolean isUp() {
        return session != null && session.isUp();
    }

    /** Whether the origin has answered the resume as well. */
    public boolean isConnected() {
        return session != null && session.isLeased();
    }

    /** Whether a request can be made now.  */
    public boolean canAsk() {
        return isUp() && !askingStopped && unanswered.hasRoom();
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
        var answer = unanswered.add(request);
        send(lane, request, 0);
        return answer;
    }

    public void tell(Wire.CacheMessage.Builder message) {
        send(Lane.CONTROL, message, 0);
    }

    /** Sends once the log is durable up to the record given, unless the session ends first. */
    public void send(Lane lane, Wire.CacheMessage.Builder message, long durableUpTo) {
        sendReturns();
        if (session != null && session.isUp()) {
            messages++;
            session.send(lane, message, durableUpTo);
        }
    }

    /** Returns of one turn travel together, and ahead of whatever is sent later. */
    public void giveBack(Wire.Delegation delegation) {
        if (returns.add(delegation)) {
            loop.execute(this::sendReturns);
        }
    }

    private void sendReturns() {
        returns.drainTo((message, durableUpTo) -> send(Lane.CONTROL, message, durableUpTo));
    }

    /** Says that the record just written gave up a write delegation. */
    public void relinquished() {
        returns.relinquished();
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

    /** Whether the origin has ended this cache's enrolment. */
    public boolean isRemoved() {
        return isRefused() && reason().endsWith(Protocol.REMOVED);
    }

    /** Throws {@link NotYet} while the cache is refused: nothing that it promised then could be kept. */
    public void requireUnrefused() {
        if (isRefused()) {
            throw new NotYet(changed.next());
        }
    }

    /** Nothing until an origin has answered. Any thread may call it. */
    public Optional<Boolean> originKnows(String capability) {
        return Optional.ofNullable(capabilities).map(known -> known.contains(capability));
    }

    /** Since the start, without the handshakes and renewals. */
    public long messages() {
        return messages;
    }

    private final class Keeping implements Session.Keeper {
        @Override
        public long relinquishedAt() {
            return returns.relinquishedAt();
        }

        @Override
        public CompletableFuture<Void> takeBack(Function<Wire.Compare, CompletableFuture<Wire.Verdicts>> ask) {
            lease.end();
            return listener.takeBack(ask);
        }

        @Override
        public Wire.Resume welcomed(Wire.Welcome welcome) {
            capabilities = welcome.getCapabilitiesList();
            listener.revoked(welcome.getRevoked());
            lease.end();
            return listener.resume();
        }

        @Override
        public void up() {
            fence.lift();
            listener.up();
            changed.raise();
        }

        @Override
        public void creditsIn(Wire.OriginMessage message) {
            if (message.hasQuotas() || message.hasLease()) {
                listener.quotas(message.getQuotas());
            }
            if (message.hasLease() || message.getMirrorsCount() > 0) {
                mirrors.accept(message.getMirrorsList());
            }
            if (message.hasCredit()) {
                listener.credit(message.getCredit(), message.getChargesCuts());
            }
        }

        @Override
        public void leased(Wire.Lease granted) {
            listener.leased(granted);
        }

        @Override
        public void connected() {
            changed.raise();
        }

        @Override
        public void received(Wire.OriginMessage message) {
            if (message.getRequest() == 0) {
                listener.received(message);
                return;
            }
            boolean wasFull = !canAsk();
            unanswered.answer(message);
            if (wasFull && canAsk()) {
                changed.raise();
            }
        }

        @Override
        public void measured(long sendingBytes, long receivingBytes) {
            sending.measured(sendingBytes);
            receiving.measured(receivingBytes);
        }

        @Override
        public void ended(String why, boolean isRefusal) {
            boolean wasUp = isUp();
            session = null;
            String message = (isRefusal ? Fence.PREFIX : "Cannot reach the origin: ") + why;
            if (wasUp || !message.equals(reason)) {
                LOG.warning(message);
            }
            if (isRefusal) {
                lease.end();
                fence.raise(message);
            }
            reason = message;
            returns.clear();
            if (wasUp) {
                listener.down();
                unanswered.abandon();
            }
        }
    }
}
