package io.flexcache.nfs.v4.state;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.nfs.rpc.Connection;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Version 4.0's callbacks, over a connection that the server makes (RFC 7530 section 10.2). Only the address that the
 * client itself called from is ever dialled.
 */
public final class DialledPath implements CallbackPath {
    private static final int PORT_PARTS = 2;

    private final Site site;
    private final @Nullable InetSocketAddress address;
    private final int program;
    private final int ident;
    private @Nullable CompletableFuture<Connection> connection;
    private boolean up;
    private boolean closed;

    public DialledPath(Site site, InetAddress peer, String universalAddress, int program, int ident) {
        this.site = site;
        this.address = parse(universalAddress)
                .filter(given -> given.getAddress().equals(peer) && given.getPort() != 0)
                .orElse(null);
        this.program = program;
        this.ident = ident;
    }

    /** A host, then the port's two bytes, all joined by dots (RFC 5665). */
    private static Optional<InetSocketAddress> parse(String text) {
        List<String> parts = List.of(text.split("\\.", -1));
        try {
            int hostParts = parts.size() - PORT_PARTS;
            int port = Integer.parseInt(parts.get(hostParts)) << Byte.SIZE | Integer.parseInt(parts.getLast());
            return Optional.of(
                    new InetSocketAddress(InetAddress.ofLiteral(String.join(".", parts.subList(0, hostParts))), port));
        } catch (IllegalArgumentException | IndexOutOfBoundsException malformed) {
            return Optional.empty();
        }
    }

    /** Tries the path, which counts as up once it has answered. */
    void probe() {
        var _ = call(0, _ -> {}).thenRun(() -> up = true);
    }

    @Override
    public boolean isUp() {
        return up;
    }

    @Override
    public CompletableFuture<XdrReader> send(int operation, Consumer<XdrWriter> arguments) {
        return call(
                        CB_COMPOUND,
                        out -> arguments.accept(
                                out.string("").int32(0).int32(ident).int32(1).int32(operation)))
                .thenApply(reply -> CallbackPath.succeeded(CallbackPath.results(reply)));
    }

    private CompletableFuture<XdrReader> call(int procedure, Consumer<XdrWriter> arguments) {
        if (address == null || closed) {
            return failedFuture(new NfsException(Status.DELAY));
        }
        // Clients close a callback connection that has been idle.
        if (connection == null
                || (connection.isDone()
                        && (connection.isCompletedExceptionally()
                                || !connection.join().isOpen()))) {
            connection = site.transport().dial(address, List.of());
        }
        var header = new Connection.Header(
                ThreadLocalRandom.current().nextInt(), program, VERSION, procedure, Credential.of(0, 0));
        return site.patiently(connection.thenCompose(open -> open.call(header, arguments)))
                .whenComplete((_, thrown) -> {
                    if (thrown != null) {
                        close();
                    }
                });
    }

    void close() {
        up = false;
        closed = true;
        if (connection != null) {
            var _ = connection.thenAccept(Connection::close);
        }
    }
}
