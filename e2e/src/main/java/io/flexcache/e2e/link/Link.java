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
import java.util.ArrayList;
import java.util.List;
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
    private final Set<SocketChannel> open = ConcurrentHashMap.newKeySet();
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
        both(direction -> direction.megabitsPerSecond(megabits));
        return this;
    }

    /** Delivers nothing, not even a close, until {@link #restore}. Neither end is told. */
    public void freeze() {
        both(direction -> direction.frozen(true));
    }

    /** Drops every connection with what is in flight, and each new one, until {@link #restore}. */
    public void cut() {
        cut = true;
        open.forEach(this::drop);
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
        var ends = new ArrayList<>(List.of(near));
        Runnable hangUp = () -> ends.forEach(this::drop);
        try {
            ends.add(SocketChannel.open(target.get().filter(_ -> !cut).orElseThrow(ConnectException::new)));
            for (SocketChannel end : ends) {
                open.add(end.setOption(StandardSocketOptions.TCP_NODELAY, true));
            }
            if (!cut) {
                Thread back = Thread.startVirtualThread(() -> fromTarget.carry(ends.getLast(), near, hangUp));
                toTarget.carry(near, ends.getLast(), hangUp);
                back.join();
            }
        } catch (IOException | InterruptedException _) {
            // The dialler learns of it as its connection closes.
        } finally {
            hangUp.run();
        }
    }

    private void drop(SocketChannel end) {
        open.remove(end);
        try {
            end.close();
        } catch (IOException _) {
            // It is closed either way.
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
