package io.flexcache.smb;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.identity.kerberos.Acceptor;
import io.flexcache.identity.map.Identities;
import io.flexcache.smb.call.Clients;
import io.flexcache.smb.call.Limits;
import io.flexcache.smb.call.Service;
import io.flexcache.smb.dispatch.Commands;
import io.flexcache.smb.dispatch.Observer;
import io.flexcache.smb.dispatch.Reception;
import io.flexcache.smb.file.FileService;
import io.flexcache.smb.logon.Denial;
import io.flexcache.smb.logon.Logons;
import io.flexcache.smb.negotiate.Negotiator;
import io.flexcache.smb.pipe.PipeService;
import io.flexcache.smb.pipe.ServerService;
import io.flexcache.smb.session.Callers;
import io.flexcache.smb.session.Policy;
import io.flexcache.smb.session.SessionSetup;
import io.flexcache.smb.session.Sessions;
import io.flexcache.smb.session.Shares;
import io.flexcache.smb.transport.Listener;
import io.flexcache.volume.UserError;
import io.flexcache.volume.Volume;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.ThreadLoop;
import io.flexcache.volume.windows.WindowsCalls;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;

/** SMB for one volume on one TCP port. Any thread may call it. */
public final class SmbServer implements AutoCloseable {
    /** How long a stop waits for the sessions' opens to be closed. */
    private static final Duration STOP_TIME = Duration.ofSeconds(2);

    /** What the server shares with the rest of its node. Without an acceptor there is no Kerberos. */
    public record Surroundings(Identities identities, Optional<Acceptor> acceptor, Limits limits, Observer observer) {}

    /** Makes what stands behind the share, on the server's loop. */
    interface Backing {
        Service open(Loop loop, Clients clients);
    }

    private final ThreadLoop loop = ThreadLoop.withoutFiles("smb-state");
    private final Listener listener = new Listener();
    private final AtomicReference<Policy> policy;
    private final Logons logons;
    private final Sessions sessions;
    private final Reception reception;
    private final InetSocketAddress address;
    private boolean isClosed;

    /** With any service behind the share. {@code obstacle} says why that cannot be served at the moment. */
    SmbServer(
            UUID id,
            Backing backing,
            Supplier<Optional<String>> obstacle,
            InetSocketAddress wanted,
            Policy first,
            Surroundings node) {
        policy = new AtomicReference<>(first);
        logons = new Logons(node.identities(), node.acceptor(), () -> policy().admission());
        Sessions all = new Sessions(loop, this::policy);
        sessions = all;
        Service files = loop.await(() -> completedFuture(backing.open(loop, all)));
        var pipes = new PipeService(new ServerService(Logons.SERVER_NAME, Shares.VOLUME, Shares.PIPES));
        var commands = new Commands(
                loop,
                new Negotiator(id, logons::offer, () -> policy().requiresSigning()),
                sessions,
                new SessionSetup(
                        loop, sessions, logons, new Callers(node.identities(), this::policy, FileService.CLIENT)),
                new Shares(loop, files, pipes, obstacle),
                node.limits());
        reception = new Reception(loop, sessions, commands, node.observer());
        try {
            address = listener.listen(wanted, client -> policy().networks().test(client), reception::receive);
        } catch (IOException failure) {
            close();
            throw cannotListen(wanted, failure);
        }
    }

    /** Listens until it is closed, or throws a {@link UserError} that says why it cannot. */
    public static SmbServer start(Volume volume, InetSocketAddress address, Policy policy, Surroundings node) {
        WindowsCalls windows =
                volume.windows().orElseThrow(() -> new UserError("This volume cannot be served by SMB."));
        windows.serve();
        Backing files = (loop, clients) -> new FileService(loop, volume, node.identities(), clients, node.limits());
        return new SmbServer(volume.nodeId(), files, windows::obstacle, address, policy, node);
    }

    private static UserError cannotListen(InetSocketAddress address, IOException failure) {
        String cause = String.valueOf(failure.getMessage()).replaceFirst("^bind\\(\\.\\.\\) failed[^:]*: ", "");
        String remedy = cause.contains("Permission denied")
                ? "A port below 1024 needs root or CAP_NET_BIND_SERVICE."
                : "Choose another address with --smb.";
        return new UserError(
                "Cannot serve SMB on %s:%d: %s. %s"
                        .formatted(
                                address.getHostString(),
                                address.getPort(),
                                address.isUnresolved() ? "Unknown host" : cause,
                                remedy),
                failure);
    }

    private Policy policy() {
        return requireNonNull(policy.get());
    }

    /** The address that was bound, with its real port. */
    public InetSocketAddress address() {
        return address;
    }

    /** Applies to every request from now on. Sessions and connections that it does not allow are ended. */
    public void update(Policy next) {
        policy.set(next);
        loop.execute(sessions::sweep);
    }

    public int connections() {
        return listener.connections();
    }

    public int sessions() {
        return sessions.count();
    }

    /** How many logons were refused for that reason since the start. */
    public long denials(Denial why) {
        return logons.denials(why);
    }

    /** It bears a second call. */
    @Override
    public synchronized void close() {
        if (!isClosed) {
            isClosed = true;
            listener.close();
            reception
                    .settled()
                    .handle((_, _) -> true)
                    .completeOnTimeout(false, STOP_TIME.toMillis(), TimeUnit.MILLISECONDS)
                    .join();
            loop.close();
            logons.close();
        }
    }
}
