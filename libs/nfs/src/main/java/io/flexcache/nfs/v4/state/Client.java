package io.flexcache.nfs.v4.state;

import io.flexcache.nfs.qos.RateLimits;
import io.flexcache.nfs.rpc.Connection;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.Bytes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One incarnation of a client machine, and all that it holds. */
public final class Client {
    /** Who a client says it is: its name for good, a verifier that changes when it restarts, and who asked. */
    public record Identity(Bytes name, long verifier, long principal, boolean usesSessions) {}

    /** A callback address from SETCLIENTID, and the verifier that confirms it. */
    public record Proposal(long verifier, DialledPath path) {}

    /** The last CREATE_SESSION, for a retransmission. */
    public record Creation(int sequence, @Nullable Bytes reply) {}

    final Map<Integer, State> states = new HashMap<>();
    final Set<Delegation> revoked = new HashSet<>();
    final List<Session> sessions = new ArrayList<>();
    /** Calls to the node that may yet leave something there in this client's name. */
    int pending;
    /** Completes when the client has ended and the last of those calls is over. */
    final CompletableFuture<Void> settled = new CompletableFuture<>();

    @Nullable
    CompletableFuture<Void> recorded;

    /** Whether the last word to the node was that it may reclaim. */
    boolean onRecord;

    boolean confirmed;
    boolean ended;
    boolean reclaimComplete;
    /** The longest that it may have been told of. */
    Duration lease;

    /** How long the server has run without hearing from it, or holding a request of its. */
    Duration silence = Duration.ZERO;

    /** Set while it is silent past its lease, and run when it speaks again. */
    @Nullable
    Runnable onHeard;

    int charged;

    private final long id;
    private final Identity identity;
    private final AtomicInteger serverCharged;
    private final Map<Bytes, StateOwner> openOwners = new HashMap<>();
    private final Map<Bytes, StateOwner> lockOwners = new HashMap<>();
    private @Nullable Proposal proposed;
    private @Nullable Proposal accepted;
    private Creation creation = new Creation(0, null);
    private int lastSerial;
    private int requests;
    private BooleanSupplier heldBack = () -> false;

    Client(long id, Identity identity, Duration lease, AtomicInteger serverCharged) {
        this.lease = lease;
        this.id = id;
        this.identity = identity;
        this.serverCharged = serverCharged;
    }

    public long id() {
        return id;
    }

    public Identity identity() {
        return identity;
    }

    public Bytes name() {
        return identity.name();
    }

    public boolean usesSessions() {
        return identity.usesSessions();
    }

    public boolean isConfirmed() {
        return confirmed;
    }

    public boolean holdsState() {
        return states.values().stream().anyMatch(state -> !(state instanceof OpenState open) || open.owner.holds(open));
    }

    /** Whether it holds anything but plain opens, which it can simply ask for again. A delegation may hide locks. */
    boolean excludesOthers() {
        return states.values().stream().anyMatch(state -> switch (state) {
            case OpenState open -> open.owner.holds(open) && open.deny() != 0;
            case LockState locks -> !locks.ranges.isEmpty();
            case Delegation delegation -> !delegation.isRevoked();
        });
    }

    /** Whether it is silent past its lease, and so loses what it holds as soon as somebody wants any of it. */
    public boolean isSilent() {
        return onHeard != null;
    }

    public boolean hasSessions() {
        return !sessions.isEmpty();
    }

    /** Whether it holds delegations and cannot be called back. */
    public boolean missesRecalls() {
        return callbackPath().isEmpty() && states.values().stream().anyMatch(Delegation.class::isInstance);
    }

    public boolean hasRevokedState() {
        return !revoked.isEmpty();
    }

    public void renew() {
        silence = Duration.ZERO;
        if (onHeard != null) {
            onHeard.run();
        }
    }

    /** Its lease stands still until {@link #answered}. */
    public void asked() {
        requests++;
        renew();
    }

    public void answered() {
        requests--;
        renew();
    }

    boolean awaitsAnswer() {
        return requests > 0 || pending > 0;
    }

    public void heardOn(Connection connection, RateLimits limits) {
        heldBack = () -> limits.holdsBack(connection) || connection.isBackedUp();
    }

    /** Whether its silence may be the server's doing. */
    boolean isHeldBack() {
        return heldBack.getAsBoolean();
    }

    public Creation creation() {
        return creation;
    }

    public void created(Creation last) {
        creation = last;
    }

    public void propose(@Nullable Proposal proposal) {
        proposed = proposal;
    }

    /** Takes up the proposal that has this verifier, now or once more, and says whether there is one. */
    public boolean accept(long verifier) {
        if (proposed != null && proposed.verifier() == verifier) {
            hangUp();
            accepted = proposed;
            proposed = null;
            accepted.path().probe();
        }
        return accepted != null && accepted.verifier() == verifier;
    }

    void hangUp() {
        if (accepted != null) {
            accepted.path().close();
        }
    }

    /** A way to call the client back that is believed to work. */
    public Optional<CallbackPath> callbackPath() {
        if (accepted != null) {
            return Optional.<CallbackPath>of(accepted.path()).filter(CallbackPath::isUp);
        }
        return sessions.stream()
                .<CallbackPath>map(Session::backchannel)
                .filter(CallbackPath::isUp)
                .findFirst();
    }

    public StateOwner owner(Bytes name, boolean locks) {
        return (locks ? lockOwners : openOwners).computeIfAbsent(name, _ -> {
            requireRoom(1);
            charge(1);
            return new StateOwner(this, name, locks);
        });
    }

    public Optional<StateOwner> knownLockOwner(Bytes name) {
        return Optional.ofNullable(lockOwners.get(name));
    }

    /** Forgets the owners that have held nothing since the given time. */
    void forgetIdleOwners(long sinceNanos) {
        Stream.concat(openOwners.values().stream(), lockOwners.values().stream())
                .filter(owner -> owner.usedNanos - sinceNanos < 0)
                .toList()
                .forEach(this::forgetIfIdle);
    }

    void forgetIfIdle(StateOwner owner) {
        if (owner.users == 0
                && owner.states.isEmpty()
                && (owner.locks ? lockOwners : openOwners).remove(owner.name().name(), owner)) {
            charge(-1);
            remove(owner.lastClosed);
        }
    }

    void settle() {
        if (ended && pending == 0) {
            settled.complete(null);
        }
    }

    int nextSerial() {
        do {
            lastSerial++;
        } while (states.containsKey(lastSerial));
        return lastSerial;
    }

    void add(State state) {
        states.put(state.id().serial(), state);
        charge(1);
    }

    void remove(@Nullable State state) {
        if (state != null && states.remove(state.id().serial(), state)) {
            charge(-1);
        }
    }

    public void requireRoom(int count) {
        Status.RESOURCE.raiseIf(
                charged + count > Limits.STATES_PER_CLIENT || serverCharged.get() + count > Limits.STATES);
    }

    void charge(int count) {
        if (!ended) {
            charged += count;
            serverCharged.addAndGet(count);
        }
    }
}
