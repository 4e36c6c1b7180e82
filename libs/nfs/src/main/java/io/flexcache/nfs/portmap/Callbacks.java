package io.flexcache.nfs.portmap;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.nfs.rpc.Connection;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.Transport;
import io.flexcache.nfs.rpc.XdrException;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Calls to clients' own programs, over TCP, at the ports that their portmappers give. Only an address that a client called
 * from is handed in, and nothing that a client says changes which host is dialled. It belongs to the event loop.
 */
public final class Callbacks {
    /** How long a client has to be reached, and then to answer a call. */
    public static final Duration PATIENCE = Duration.ofSeconds(5);

    static final int MAX_LINES = 512;

    /** A line takes new calls for so long, or so many, which bounds what a client that does not read makes it hold. */
    private static final Duration USE = Duration.ofSeconds(10);

    private static final int MAX_CALLS_PER_LINE = 1024;
    private static final int MAX_PORT = 65_535;

    /** One version of a program at a client. */
    public record Target(InetAddress host, int program, int version) {}

    private final Transport transport;
    private final @Nullable InetAddress own;
    private final int portmapPort;
    private final Predicate<InetAddress> admits;
    private final Map<Target, Line> current = new HashMap<>();
    private int lines;

    /** Clients believe a callback only from the address that they mounted, so calls leave from {@code own} if it is given. */
    public Callbacks(Transport transport, @Nullable InetAddress own, int portmapPort, Predicate<InetAddress> admits) {
        this.transport = transport;
        this.own = own;
        this.portmapPort = portmapPort;
        this.admits = admits;
    }

    /** A line that is connected. If this fails, the program has been sent nothing. */
    public CompletableFuture<Line> reach(Target target) {
        Line line = current.get(target);
        if (line != null && line.isSpent()) {
            line.retire();
            line = null;
        }
        if (!admits.test(target.host()) || (line == null && lines >= MAX_LINES)) {
            return failedFuture(new IOException("No call can be made to " + target.host() + " now"));
        }
        Line used = line != null ? line : open(target);
        used.calls++;
        return used.connection.thenApply(_ -> used);
    }

    private Line open(Target target) {
        var line = new Line(target, inTime(portOf(target).thenCompose(port -> dial(target.host(), port))));
        lines++;
        current.put(target, line);
        var _ = transport.loop().schedule(line::retire, USE);
        var _ = line.connection.whenComplete((_, thrown) -> {
            if (thrown != null) {
                line.close();
            }
        });
        return line;
    }

    private CompletableFuture<Connection> dial(InetAddress host, int port) {
        return transport.dial(new InetSocketAddress(host, port), own, List.of());
    }

    /** Version 2 knows only IPv4. */
    private CompletableFuture<Integer> portOf(Target target) {
        boolean ipv6 = target.host() instanceof Inet6Address;
        return dial(target.host(), portmapPort)
                .thenCompose(portmapper -> ask(
                                portmapper, PortmapProgram.NUMBER, ipv6 ? 3 : 2, PortmapProgram.FIND, out -> {
                                    out.int32(target.program()).int32(target.version());
                                    if (ipv6) {
                                        out.string("tcp6").string("").string("");
                                    } else {
                                        out.int32(Mapping.TCP).int32(0);
                                    }
                                })
                        .whenComplete((_, _) -> portmapper.close()))
                .thenApply(reply -> portIn(reply, ipv6));
    }

    /** Of a universal address only the port counts. */
    static int portIn(XdrReader reply, boolean universal) {
        int port = universal
                ? UniversalAddress.parse(reply.bytes(UniversalAddress.MAX_BYTES).toString())
                        .map(InetSocketAddress::getPort)
                        .orElse(0)
                : reply.atMost(MAX_PORT);
        if (port == 0) {
            throw new XdrException("The client's portmapper gives no port for the program");
        }
        return port;
    }

    private CompletableFuture<XdrReader> ask(
            Connection connection, int program, int version, int procedure, Consumer<XdrWriter> arguments) {
        int xid = ThreadLocalRandom.current().nextInt();
        return limit(connection.call(
                new Connection.Header(xid, program, version, procedure, Credential.of(0, 0)), arguments));
    }

    /** A connection that comes too late is closed. */
    private CompletableFuture<Connection> inTime(CompletableFuture<Connection> dialled) {
        CompletableFuture<Connection> limited = limit(dialled.copy());
        var _ = limited.whenComplete((_, thrown) -> {
            if (thrown != null) {
                var _ = dialled.thenAccept(Connection::close);
            }
        });
        return limited;
    }

    /** Makes the future itself fail once a client's time is up. */
    public <T> CompletableFuture<T> limit(CompletableFuture<T> future) {
        Future<?> timer = transport
                .loop()
                .schedule(() -> future.completeExceptionally(new TimeoutException("No answer")), PATIENCE);
        var _ = future.whenComplete((_, _) -> timer.cancel(false));
        return future;
    }

    /** A connection to one target, to be used at once and not kept. */
    public final class Line {
        private final Target target;
        private final CompletableFuture<Connection> connection;
        private int calls;
        private boolean closed;

        private Line(Target target, CompletableFuture<Connection> connection) {
            this.target = target;
            this.connection = connection;
        }

        /** The address that the calls leave from. */
        public InetAddress local() {
            return connection.join().local();
        }

        public CompletableFuture<XdrReader> call(int procedure, Consumer<XdrWriter> arguments) {
            return ask(connection.join(), target.program(), target.version(), procedure, arguments);
        }

        private boolean isSpent() {
            return calls >= MAX_CALLS_PER_LINE
                    || connection.isCompletedExceptionally()
                    || (connection.isDone() && !connection.join().isOpen());
        }

        private void retire() {
            if (current.remove(target, this)) {
                var _ = transport.loop().schedule(this::close, PATIENCE);
            }
        }

        /** Calls that are under way on it fail. */
        public void close() {
            if (!closed) {
                closed = true;
                lines--;
                current.remove(target, this);
                var _ = connection.thenAccept(Connection::close);
            }
        }
    }
}
