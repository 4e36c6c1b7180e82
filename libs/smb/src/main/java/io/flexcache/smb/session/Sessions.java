package io.flexcache.smb.session;

import io.flexcache.smb.call.Clients;
import io.flexcache.smb.call.Service;
import io.flexcache.smb.keys.Primitives;
import io.flexcache.smb.keys.Signer;
import io.flexcache.smb.transport.Link;
import io.flexcache.smb.wire.Fields;
import io.flexcache.smb.wire.Response;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.SequencedSet;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Every connection and session of the server. It ends those that the policy, the identity map or a time limit no longer allows. */
public final class Sessions implements Clients {
    public static final int MAX_SESSIONS = 16_384;
    public static final int MAX_PER_CONNECTION = 1024;

    /** How long a connection may be without a session, and a logon may take. */
    public static final Duration LOGON_TIME = Duration.ofSeconds(30);

    private static final Duration SWEEP_PERIOD = Duration.ofSeconds(1);

    private final Loop loop;
    private final Supplier<Policy> policy;
    private final Set<Connection> connections = new LinkedHashSet<>();
    private final Map<Long, Session> byId = new ConcurrentHashMap<>();

    /** Oldest first. A connection is listed once it has logged on, so that no stranger gets another's breaks. */
    private final Map<UUID, SequencedSet<Connection>> byClient = new HashMap<>();

    public Sessions(Loop loop, Supplier<Policy> policy) {
        this.loop = loop;
        this.policy = policy;
        loop.every(SWEEP_PERIOD, this::sweep);
    }

    /** Any thread may call it. */
    public int count() {
        return byId.size();
    }

    public Connection connect(Link link) {
        var connection = new Connection(link, loop.nanos());
        connections.add(connection);
        return connection;
    }

    /** On whichever connection. */
    public @Nullable Session find(long id) {
        return byId.get(id);
    }

    /** One that cannot be guessed, nor mistaken for a session from before a restart. */
    long newId() {
        return (Fields.wrap(Primitives.random(Long.BYTES)).getLong() >>> 1) | 1;
    }

    boolean hasRoom(Connection connection) {
        return byId.size() < MAX_SESSIONS && connection.sessions().size() < MAX_PER_CONNECTION;
    }

    void bind(Session session, Connection connection, Signer signer) {
        byId.put(session.id(), session);
        session.channels().put(connection, signer);
        connection.sessions().add(session);
        connection.link().admit(session.id(), signer, session.protection().sealer());
        byClient.computeIfAbsent(connection.agreement().offer().guid(), _ -> new LinkedHashSet<>())
                .add(connection);
    }

    public CompletableFuture<Void> end(Session session, Service.Ending why) {
        byId.remove(session.id());
        for (Connection connection : session.channels().keySet()) {
            connection.sessions().remove(session);
            connection.link().forget(session.id());
        }
        session.channels().clear();
        return CompletableFuture.allOf(List.copyOf(session.trees().values()).stream()
                .map(tree -> tree.end(why))
                .toArray(CompletableFuture<?>[]::new));
    }

    /** MS-SMB2 section 3.3.7.1. Completes once the sessions that had no other connection have ended. */
    public CompletableFuture<Void> disconnect(Connection connection) {
        connections.remove(connection);
        if (connection.hasAgreed()) {
            byClient.computeIfPresent(connection.agreement().offer().guid(), (_, others) -> {
                others.remove(connection);
                return others.isEmpty() ? null : others;
            });
        }
        List<CompletableFuture<Void>> ending = new ArrayList<>();
        for (Session session : List.copyOf(connection.sessions())) {
            session.channels().remove(connection);
            if (session.channels().isEmpty()) {
                ending.add(end(session, Service.Ending.LOST));
            }
        }
        connection.sessions().clear();
        return CompletableFuture.allOf(ending.toArray(CompletableFuture<?>[]::new));
    }

    @Override
    public boolean breakLease(UUID clientGuid, ByteBuffer body) {
        Set<Connection> own = byClient.getOrDefault(clientGuid, Collections.emptyNavigableSet());
        own.forEach(Connection::sendAnswered);
        for (Connection connection : own) {
            if (connection.isOpen() && !connection.sessions().isEmpty()) {
                connection.link().send(List.of(Response.breaking(0, body)), null);
                return true;
            }
        }
        return false;
    }

    /** Ends what is no longer allowed. */
    public void sweep() {
        sweep(loop.nanos());
    }

    /** The same, by that reading of the loop's clock. */
    public void sweep(long now) {
        for (Session session : List.copyOf(byId.values())) {
            if (!session.isWelcome()) {
                Futures.detach(end(session, Service.Ending.LOGGED_OFF));
            }
        }
        for (Connection connection : connections) {
            connection.attempts().values().removeIf(attempt -> now - attempt.startedAt > LOGON_TIME.toNanos());
            if (!policy.get().networks().test(connection.link().peer())) {
                connection.close("it is outside the allowed networks");
            } else if (connection.emptyFor(now).compareTo(LOGON_TIME) > 0) {
                connection.close("nobody has logged on");
            }
        }
    }
}
