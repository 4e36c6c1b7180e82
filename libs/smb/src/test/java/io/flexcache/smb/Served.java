package io.flexcache.smb;

import static java.util.Objects.requireNonNull;

import io.flexcache.identity.kerberos.Acceptor;
import io.flexcache.identity.map.Edition;
import io.flexcache.identity.map.IdentityMap;
import io.flexcache.identity.map.NtHash;
import io.flexcache.identity.map.Roster;
import io.flexcache.identity.map.Source;
import io.flexcache.identity.map.User;
import io.flexcache.smb.call.Clients;
import io.flexcache.smb.call.Limits;
import io.flexcache.smb.logon.Admission;
import io.flexcache.smb.session.Policy;
import io.flexcache.smb.session.Sessions;
import io.flexcache.smb.wire.Fields;
import io.flexcache.volume.Caller;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The real server on loopback, in front of a {@link StandInShare}. Its users are ann and bob, whose password is "secret". */
final class Served implements AutoCloseable {
    static final User ANN = user("ann", 1000);
    static final User BOB = user("bob", 1001);
    static final Admission USERS = new Admission(true, false);
    static final Policy DEFAULT = policy(USERS, true, false);

    final SmbServer server;
    final AtomicReference<Optional<String>> obstacle = new AtomicReference<>(Optional.empty());
    final AtomicInteger turnsAsked = new AtomicInteger();
    volatile CompletableFuture<Void> turn = Futures.done();
    private volatile Edition users = Edition.EMPTY;
    private @Nullable StandInShare share;
    private @Nullable Loop loop;
    private @Nullable Clients clients;

    Served(Optional<Acceptor> acceptor) {
        know(ANN, BOB);
        server = new SmbServer(
                UUID.randomUUID(),
                (given, reach) -> {
                    loop = given;
                    clients = reach;
                    share = new StandInShare(given);
                    return share;
                },
                obstacle::get,
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                DEFAULT,
                new SmbServer.Surroundings(() -> users, acceptor, new Turns(), (_, _, _) -> {}));
    }

    private static User user(String name, int uid) {
        return new User(name, uid, 100, List.of(), List.of(), "", Source.FILE, NtHash.of("secret"));
    }

    static Policy policy(Admission admission, boolean signs, boolean encrypts) {
        return new Policy(_ -> true, caller -> caller, false, admission, signs, encrypts, Duration.ofHours(1));
    }

    void know(User... all) {
        users = Edition.of(IdentityMap.of("", new Roster(List.of(all), List.of()), _ -> {}));
    }

    StandInShare share() {
        return requireNonNull(share);
    }

    boolean breakLease(UUID client) {
        return CompletableFuture.supplyAsync(
                        () -> requireNonNull(clients).breakLease(client, Fields.emptyBody()), requireNonNull(loop))
                .join();
    }

    /** Has the server look at its time limits as it would so much later. */
    void sweepAfter(Duration time) {
        Loop own = requireNonNull(loop);
        var sessions = (Sessions) requireNonNull(clients);
        CompletableFuture.runAsync(() -> sessions.sweep(own.nanos() + time.toNanos()), own)
                .join();
    }

    @Override
    public void close() {
        server.close();
    }

    private final class Turns implements Limits {
        @Override
        public CompletableFuture<Void> operation(InetAddress host) {
            turnsAsked.incrementAndGet();
            return turn;
        }

        @Override
        public CompletableFuture<Void> transfer(Caller caller, int bytes) {
            return turn;
        }

        @Override
        public void refund(int bytes) {}
    }
}
