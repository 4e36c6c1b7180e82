package io.flexcache.replication.relay;

import io.flexcache.peering.trust.Address;
import io.flexcache.replication.mirror.Monitors;
import io.flexcache.replication.talk.Dialer;
import io.flexcache.replication.talk.Pipe;
import io.flexcache.replication.talk.Topic;
import io.flexcache.store.table.Encoder;
import io.flexcache.volume.UserError;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import java.util.logging.Logger;

/** Listens at a follower's doors, and passes what comes to the leader. While there is none, a connection waits. Any thread may call it. */
final class Outside {
    static final int MAX_DATAGRAM_BYTES = 16 << 10;

    private static final Logger LOG = Logger.getLogger(Outside.class.getName());
    private static final int MAX_CONNECTIONS = 4096;
    private static final int MAX_DATAGRAMS = 64;
    private static final Duration HOLD = Duration.ofSeconds(30);
    private static final Duration RETRY = Duration.ofMillis(50);

    private final Dialer dialer;
    private final Supplier<Optional<Address>> leader;
    private final Semaphore connections = new Semaphore(MAX_CONNECTIONS);
    private final Semaphore datagrams = new Semaphore(MAX_DATAGRAMS);
    private final Map<Pipe, Address> pipes = new ConcurrentHashMap<>();
    private final Map<Door, Runnable> closers = new ConcurrentHashMap<>();

    Outside(Dialer dialer, Supplier<Optional<Address>> leader) {
        this.dialer = dialer;
        this.leader = leader;
    }

    /** Throws a {@link UserError} for an address that cannot be had. */
    void open(Door door) {
        try {
            var listener = new ServerSocket();
            listener.setReuseAddress(true);
            listener.bind(door.address(), MAX_CONNECTIONS);
            Thread accepting = Thread.ofPlatform().daemon().name("replica-door").start(() -> accept(door, listener));
            closers.put(door, () -> shut(listener, accepting));
            if (door.takesDatagrams()) {
                var socket = new DatagramSocket(door.address());
                Thread receiving =
                        Thread.ofPlatform().daemon().name("replica-door").start(() -> receive(door, socket));
                closers.put(door, () -> {
                    shut(listener, accepting);
                    shut(socket, receiving);
                });
            }
        } catch (IOException e) {
            throw new UserError(
                    "Cannot listen on %s:%d: %s. Choose another address with --%s."
                            .formatted(
                                    door.address().getHostString(),
                                    door.address().getPort(),
                                    e.getMessage(),
                                    door.name()),
                    e);
        }
    }

    /** The port is held until the thread has left it. */
    private static void shut(Closeable socket, Thread user) {
        try {
            socket.close();
            user.join();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
    }

    /** Leaves the address to the node's own server. Connections that came before stay. */
    void close(Door door) {
        Optional.ofNullable(closers.remove(door)).ifPresent(Runnable::run);
    }

    /** Ends the connections to a replica that no longer leads, which may be too dead to end them itself. */
    void follow() {
        if (pipes.isEmpty()) {
            return;
        }
        leader.get()
                .ifPresent(now -> pipes.forEach((pipe, address) -> {
                    if (!address.equals(now)) {
                        pipe.close();
                    }
                }));
    }

    private void accept(Door door, ServerSocket listener) {
        while (!listener.isClosed()) {
            try {
                Socket socket = listener.accept();
                if (connections.tryAcquire()) {
                    Thread.ofVirtual().name("replica-relay").start(() -> relay(door, socket));
                } else {
                    socket.close();
                }
            } catch (IOException e) {
                LOG.fine(e::getMessage);
                Monitors.pause(listener.isClosed() ? Duration.ZERO : RETRY);
            }
        }
    }

    private void relay(Door door, Socket socket) {
        try (socket;
                Pipe pipe = reachLeader(request(door, socket.getInetAddress(), socket.getLocalAddress()))) {
            try {
                Splice.run(socket, pipe);
            } finally {
                pipes.remove(pipe);
            }
        } catch (IOException e) {
            LOG.fine(e::getMessage);
        } finally {
            connections.release();
        }
    }

    private static Encoder request(Door door, InetAddress client, InetAddress dialled) {
        return new Encoder().text(door.name()).array(client.getAddress()).array(dialled.getAddress());
    }

    private Pipe reachLeader(Encoder request) throws IOException {
        for (long end = System.nanoTime() + HOLD.toNanos(); end - System.nanoTime() > 0; Monitors.pause(RETRY)) {
            Optional<Address> address = leader.get();
            if (address.isPresent()) {
                Pipe pipe = dialer.open(address.get(), Topic.CONNECTION, request);
                pipes.put(pipe, address.get());
                try {
                    var _ = pipe.receive(HOLD);
                    return pipe;
                } catch (IOException e) {
                    LOG.fine(e::getMessage);
                    pipes.remove(pipe);
                    pipe.close();
                }
            }
        }
        throw new IOException("No replica leads");
    }

    private void receive(Door door, DatagramSocket socket) {
        while (!socket.isClosed()) {
            var packet = new DatagramPacket(new byte[MAX_DATAGRAM_BYTES], MAX_DATAGRAM_BYTES);
            try {
                socket.receive(packet);
            } catch (IOException _) {
                continue;
            }
            Optional<Address> address = leader.get();
            if (address.isPresent() && datagrams.tryAcquire()) {
                Thread.ofVirtual().name("replica-relay").start(() -> relay(door, socket, packet, address.get()));
            }
        }
    }

    /** What fails is dropped, since the client sends again. */
    private void relay(Door door, DatagramSocket socket, DatagramPacket packet, Address address) {
        try {
            Encoder request = request(door, packet.getAddress(), door.address().getAddress())
                    .array(Arrays.copyOf(packet.getData(), packet.getLength()));
            byte[] answer = dialer.ask(address, Topic.DATAGRAM, request, Inside.ANSWER_PATIENCE.multipliedBy(2));
            socket.send(new DatagramPacket(answer, answer.length, packet.getSocketAddress()));
        } catch (IOException e) {
            LOG.fine(e::getMessage);
        } finally {
            datagrams.release();
        }
    }
}
