package io.flexcache.e2e.link;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.Comparator;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Relays every connection to one target. All of them share the bandwidth. Any thread may call it. */
public final class Link implements AutoCloseable {
    private final ServerSocketChannel listener;
    private final InetSocketAddress address;
    private final Supplier<Optional<InetSocketAddress>> target;
    private final Direction toTarget = new Direction();
    private final Direction fromTarget = new Direction();
    private final Set<Connection> open = ConcurrentHashMap.newKeySet();
    private volatile boolean cut;

    /** Listens on {@code address}, and asks for the target at each connection. At first it adds no delay. */
    public Link(InetSocketAddress address, Supplier<Optional<InetSocketAddress>> target) {
        this.target = target;
        try {
            listener = ServerSocketChannel.open().bind(address, 256);
            this.address = (InetSocketAddress) requireNonNull(listener.getLocalAddress());
        } catch (IOException e) {
            throw new UncheckedIOException("cannot listen on " + address + ": " + e.getMessage(), e);
        }
        Thread.startVirtualThread(this::accept);
    }

    /** A link that listens on a free port of loopback. */
    public static Link to(InetSocketAddress target) {
        return new Link(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), () -> Optional.of(target));
    }

    public InetSocketAddress address() {
        return address;
    }

    public Link roundTrip(Duration roundTrip) {
        both(direction -> direction.delay(roundTrip.dividedBy(2)));
        return this;
    }

    /** Caps each direction; 0 lifts the cap. */
    public Link megabitsPerSecond(long megabits) {
        return kilobitsPerSecond(1000 * megabits);
    }

    public Link kilobitsPerSecond(long kilobits) {
        both(direction -> direction.kilobitsPerSecond(kilobits));
        return this;
    }

    /** Gives the connections one queue of this length, as a router with a large buffer does. At first it is 10 ms. */
    public Link queue(Duration length) {
        both(direction -> direction.queue(length));
        return this;
    }

    /** Loses all further bytes of the connection that has carried most, as a firewall that has forgotten it does. */
    public void silenceBusiest() {
        open.stream()
                .max(Comparator.comparingLong(Connection::bytes))
                .orElseThrow()
                .silence();
    }

    /** Delivers nothing, not even a close, until {@link #restore}. Neither end is told. */
    public void freeze() {
        both(direction -> direction.frozen(true));
    }

    /** Drops every connection with what is in flight, and each new one, until {@link #restore}. */
    public void cut() {
        cut = true;
        open.forEach(Connection::hangUp);
    }

    public void restore() {
        cut = false;
        both(direction -> direction.frozen(false));
    }

    public long bytesToTarget() {
        return toTarget.delivered();
    }

    public long bytesFromTarget() {
        return fromTarget.delivered();
    }

    private void both(Consumer<Direction> change) {
        change.accept(toTarget);
        change.accept(fromTarget);
    }

    private void accept() {
        try {
            while (true) {
                SocketChannel near = listener.accept();
                Thread.startVirtualThread(() -> relay(near));
            }
        } catch (IOException _) {
            // The link is closed.
        }
    }

    private void relay(SocketChannel near) {
        var connection = new Connection();
        connection.add(near);
        try {
            SocketChannel far =
                    SocketChannel.open(target.get().filter(_ -> !cut).orElseThrow(ConnectException::new));
            connection.add(far);
            near.setOption(StandardSocketOptions.TCP_NODELAY, true);
            far.setOption(StandardSocketOptions.TCP_NODELAY, true);
            open.add(connection);
            if (!cut) {
                Thread back = Thread.startVirtualThread(() -> fromTarget.carry(far, near, connection));
                toTarget.carry(near, far, connection);
                back.join();
            }
        } catch (IOException | InterruptedException _) {
            // The dialler learns of it as its connection closes.
        } finally {
            open.remove(connection);
            connection.hangUp();
        }
    }

    @Override
    public void close() {
        try {
            listener.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        cut();
        both(direction -> direction.frozen(false));
    }
}
