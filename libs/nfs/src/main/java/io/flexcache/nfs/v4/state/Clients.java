package io.flexcache.nfs.v4.state;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.Bytes;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedSet;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Every client, its sessions and its lease. One that is silent past its lease keeps what it holds until somebody wants
 * some of it, or the room (RFC 8881 section 8.4.3). A client that ends, for whatever reason, loses all that it held.
 */
public final class Clients {

    private final Site site;
    private final Grace grace;
    private final Consumer<Client> onEnd;
    /** The high half of every client id, which differs at each start. */
    private final long boot = ThreadLocalRandom.current().nextInt(2, Integer.MAX_VALUE);

    private final Map<Long, Client> byId = new HashMap<>();
    private final Map<Bytes, Client> confirmed = new HashMap<>();
    private final Map<Bytes, Client> unconfirmed = new HashMap<>();
    private final Map<UUID, Session> sessions = new HashMap<>();
    private final Map<Bytes, CompletableFuture<Void>> releases = new HashMap<>();
    /** The longest silent first. */
    private final SequencedSet<Client> silent = new LinkedHashSet<>();

    private final AtomicInteger charged = new AtomicInteger();
    private long lastId = boot << Integer.SIZE;

    Clients(Site site, Grace grace, Consumer<Client> onEnd) {
        this.site = site;
        this.grace = grace;
        this.onEnd = onEnd;
    }

    public @Nullable Client confirmed(Bytes name) {
        return confirmed.get(name);
    }

    /** Makes an unconfirmed client, in place of any other of that name. */
    public Client propose(Client.Identity identity) {
        withdraw(identity.name());
        endSilentWhile(() -> byId.size() >= Limits.CLIENTS);
        Status.RESOURCE.raiseIf(byId.size() >= Limits.CLIENTS);
        var client = new Client(++lastId, identity, site.lease(), charged);
        byId.put(client.id(), client);
        unconfirmed.put(client.name(), client);
        return client;
    }

    public void withdraw(Bytes name) {
        Optional.ofNullable(unconfirmed.get(name)).ifPresent(this::end);
    }

    /** Confirms a client, which ends its earlier incarnation. */
    public void confirm(Client client) {
        if (!client.confirmed) {
            Optional.ofNullable(confirmed.get(client.name())).ifPresent(this::end);
            unconfirmed.remove(client.name());
            confirmed.put(client.name(), client);
            client.confirmed = true;
        }
        client.renew();
    }

    /** A client, confirmed or not. */
    public Client find(long id, boolean usesSessions) {
        Client client = byId.get(id);
        if (client == null || client.usesSessions() != usesSessions) {
            throw new NfsException(Status.STALE_CLIENTID);
        }
        return client;
    }

    /** A confirmed client of version 4.0, whose lease this renews. */
    public Client renew(long id) {
        Status.EXPIRED.raiseIf(!byId.containsKey(id) && id >>> Integer.SIZE == boot && id <= lastId);
        Client client = find(id, false);
        Status.STALE_CLIENTID.raiseIf(!client.confirmed);
        client.renew();
        return client;
    }

    /** The state that an id names, whatever its sequence number. With a session, it must be that client's. */
    public State state(StateId id, @Nullable Client ofSession) {
        Status.BAD_STATEID.raiseIf(id.isSpecial() || (ofSession != null && ofSession.id() != id.clientId()));
        Status.STALE_STATEID.raiseIf(id.clientId() >>> Integer.SIZE != boot);
        Status.BAD_STATEID.raiseIf(id.clientId() > lastId);
        State state = (ofSession != null ? ofSession : renew(id.clientId())).states.get(id.serial());
        if (state == null) {
            throw new NfsException(Status.BAD_STATEID);
        }
        return state;
    }

    public Session addSession(Client client, ChannelLimits asked, Backchannel.Terms terms) {
        client.renew();
        endSilentWhile(() -> sessions.size() >= Limits.SESSIONS);
        Status.RESOURCE.raiseIf(
                sessions.size() >= Limits.SESSIONS || client.sessions.size() >= Limits.SESSIONS_PER_CLIENT);
        ChannelLimits limits = sessions.size() < Limits.WIDE_SESSIONS
                ? asked
                : asked.withSlots(Math.min(asked.slots(), Limits.FEW_SLOTS));
        var id = new UUID(client.id(), ThreadLocalRandom.current().nextLong());
        var session = new Session(
                id, client, limits, new Backchannel(site, id, terms), new ChangeSlots(site, limits.slots()));
        sessions.put(id, session);
        client.sessions.add(session);
        return session;
    }

    public Session session(UUID id) {
        Session session = sessions.get(id);
        if (session == null) {
            throw new NfsException(Status.BADSESSION);
        }
        return session;
    }

    public void removeSession(Session session) {
        sessions.remove(session.id());
        session.client().sessions.remove(session);
    }

    /** Completes once the client is on record, as it must be before it holds anything. */
    public CompletableFuture<Void> record(Client client) {
        Status.EXPIRED.raiseIf(client.ended);
        CompletableFuture<Void> recorded = client.recorded;
        boolean stands = recorded != null && client.onRecord && !recorded.isCompletedExceptionally();
        return site.patiently(stands ? requireNonNull(recorded) : putOnRecord(client, true));
    }

    private CompletableFuture<Void> putOnRecord(Client client, boolean present) {
        Bytes name = client.name();
        client.onRecord = present;
        client.recorded = requireNonNullElse(client.recorded, releases.getOrDefault(name, Futures.DONE))
                .exceptionally(_ -> null)
                .thenCompose(_ -> site.ask(sharing ->
                        present ? sharing.recordClient(name, client.lease) : sharing.recordClient(name, false)));
        return client.recorded;
    }

    public void end(Client client) {
        silent.remove(client);
        client.onHeard = null;
        byId.remove(client.id());
        confirmed.remove(client.name(), client);
        unconfirmed.remove(client.name(), client);
        List.copyOf(client.sessions).forEach(this::removeSession);
        client.hangUp();
        client.charge(-client.charged);
        client.ended = true;
        client.settle();
        onEnd.accept(client);
        if (client.recorded != null) {
            release(client, client.recorded);
        }
    }

    /** The record goes before the claims do, so that no restart lets the client reclaim what another has taken. */
    private void release(Client client, CompletableFuture<Void> recorded) {
        Bytes name = client.name();
        CompletableFuture<Void> released = CompletableFuture.allOf(recorded, client.settled)
                .exceptionally(_ -> null)
                .thenCompose(_ -> site.insist(sharing -> sharing.recordClient(name, false)))
                .thenCompose(_ -> site.insist(sharing -> sharing.releaseClient(name)));
        releases.put(name, released);
        var _ = released.thenRun(() -> releases.remove(name, released));
        var _ = grace.stopAwaiting(name);
    }

    /** Counts each client's silence, from now on. */
    void watch() {
        Duration step = site.step();
        var _ = site.after(step, () -> {
            watch();
            List.copyOf(byId.values()).forEach(client -> count(client, step));
            endSilentWhile(() -> silent.size() > Limits.SILENT_CLIENTS
                    || silent.getFirst().silence.compareTo(Limits.SILENCE) > 0
                    || silent.stream().mapToInt(client -> client.charged).sum() > Limits.SILENT_STATES);
        });
    }

    private void count(Client client, Duration step) {
        if (client.lease.compareTo(site.lease()) < 0) {
            client.lease = site.lease();
            if (client.onRecord) {
                var _ = putOnRecord(client, true);
            }
        }
        if (client.awaitsAnswer() || (!client.isSilent() && client.isHeldBack())) {
            client.renew();
        }
        // The first step began before the client last spoke.
        boolean pastLease = client.silence.compareTo(client.lease) >= 0;
        client.silence = client.silence.plus(step);
        if (!pastLease) {
            client.forgetIdleOwners(System.nanoTime() - client.lease.toNanos());
        } else if (!client.holdsState()) {
            end(client);
        } else if (!client.isSilent()) {
            fallSilent(client);
        }
    }

    private void fallSilent(Client client) {
        silent.add(client);
        client.onHeard = () -> hearAgain(client);
        if (!client.excludesOthers()) {
            // Most silent clients are dead, and a restart should not wait for one that has nothing to lose.
            var _ = putOnRecord(client, false);
        }
        site.sharing().fellSilent(client.name(), () -> site.transport().loop().execute(() -> endIfSilent(client)));
    }

    private void hearAgain(Client client) {
        silent.remove(client);
        client.onHeard = null;
        site.sharing().heardFrom(client.name());
        if (!client.onRecord) {
            var _ = putOnRecord(client, true);
        }
    }

    /** For a client that is in somebody's way. Says whether it has gone. */
    public boolean endIfSilent(Client client) {
        if (client.isSilent()) {
            end(client);
        }
        return client.ended;
    }

    private void endSilentWhile(BooleanSupplier crowded) {
        while (!silent.isEmpty() && crowded.getAsBoolean()) {
            end(silent.getFirst());
        }
    }
}
