package io.flexcache.replication.relay;

import io.flexcache.net.Relayed;
import io.flexcache.replication.talk.Desk;
import io.flexcache.replication.talk.Pipe;
import io.flexcache.replication.talk.Topic;
import io.flexcache.store.table.Decoder;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Takes what followers relay to the leader's own servers, which are told whose it is. */
final class Inside {
    static final Duration ANSWER_PATIENCE = Duration.ofSeconds(2);

    private final List<Door> doors;
    private final BooleanSupplier serving;

    private Inside(List<Door> doors, BooleanSupplier serving) {
        this.doors = doors;
        this.serving = serving;
    }

    /** {@code serving} may wait for a replica that is about to. */
    static void serve(Desk desk, List<Door> doors, BooleanSupplier serving) {
        var inside = new Inside(doors, serving);
        desk.serve(Topic.CONNECTION, inside::connect);
        desk.answer(Topic.DATAGRAM, inside::exchange);
    }

    private Door named(Decoder request) throws IOException {
        String name = request.text();
        if (!serving.getAsBoolean()) {
            throw new IOException("it does not lead");
        }
        return doors.stream()
                .filter(door -> door.name().equals(name))
                .findAny()
                .orElseThrow(() -> new IOException("it was started without --" + name));
    }

    private static Relayed.Ends ends(Decoder request) throws IOException {
        return new Relayed.Ends(InetAddress.getByAddress(request.array()), InetAddress.getByAddress(request.array()));
    }

    private void connect(Decoder request, Pipe pipe) throws IOException {
        Door door = named(request);
        try (var socket = new Socket(java.net.Proxy.NO_PROXY)) {
            socket.bind(new InetSocketAddress(door.inside().getAddress(), 0));
            SocketAddress own = socket.getLocalSocketAddress();
            CompletableFuture<Void> taken = Relayed.TCP.announce(own, ends(request));
            try {
                socket.connect(door.inside());
                if (door.asksWhoCalls()) {
                    await(taken);
                }
            } finally {
                Relayed.TCP.withdraw(own);
            }
            pipe.send(new byte[0], Desk.PATIENCE);
            Splice.run(socket, pipe);
        }
    }

    private byte[] exchange(Decoder request) throws IOException {
        Door door = named(request);
        try (var socket = new DatagramSocket(new InetSocketAddress(door.inside().getAddress(), 0))) {
            SocketAddress own = socket.getLocalSocketAddress();
            CompletableFuture<Void> taken = Relayed.UDP.announce(own, ends(request));
            try {
                byte[] call = request.array();
                socket.connect(door.inside());
                socket.send(new DatagramPacket(call, call.length));
                await(taken);
            } finally {
                Relayed.UDP.withdraw(own);
            }
            var answer = new DatagramPacket(new byte[Outside.MAX_DATAGRAM_BYTES], Outside.MAX_DATAGRAM_BYTES);
            socket.setSoTimeout((int) ANSWER_PATIENCE.toMillis());
            socket.receive(answer);
            return Arrays.copyOf(answer.getData(), answer.getLength());
        }
    }

    private static void await(CompletableFuture<Void> taken) throws IOException {
        try {
            taken.orTimeout(Desk.PATIENCE.toSeconds(), TimeUnit.SECONDS).join();
        } catch (CompletionException e) {
            throw new IOException("its server takes no clients", e);
        }
    }
}
