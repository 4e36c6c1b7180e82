package io.flexcache.replication.relay;

import io.flexcache.peering.trust.Address;
import io.flexcache.replication.mirror.Monitors;
import io.flexcache.replication.talk.Desk;
import io.flexcache.replication.talk.Dialer;
import io.flexcache.replication.talk.Pipe;
import io.flexcache.replication.talk.Topic;
import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Both ends of relaying at one replica, for clients' traffic and for admin calls. Any thread may call it. */
public final class Relay {
    private static final Duration POLL = Duration.ofMillis(20);
    private static final Duration CALL_PATIENCE = Duration.ofSeconds(10);

    private final Desk desk;
    private final Dialer dialer;
    private final Supplier<Optional<Address>> leader;
    private final BooleanSupplier elected;
    private final BooleanSupplier serving;
    private final Outside outside;

    /** The last two say how this replica is. */
    public Relay(
            Desk desk,
            Dialer dialer,
            Supplier<Optional<Address>> leader,
            BooleanSupplier elected,
            BooleanSupplier serving) {
        this.desk = desk;
        this.dialer = dialer;
        this.leader = leader;
        this.elected = elected;
        this.serving = serving;
        outside = new Outside(dialer, leader);
    }

    /** Listens in the node's stead. {@code calls} answers what others {@link #forward}. Throws a {@code UserError} for an address that cannot be had. */
    public void open(List<Door> doors, Desk.Answer calls) {
        doors.forEach(outside::open);
        Inside.serve(desk, doors, this::awaitServing);
        desk.serve(Topic.ADMIN, (_, pipe) -> {
            if (!awaitServing()) {
                throw new IOException("it does not lead");
            }
            pipe.send(new byte[0], Desk.PATIENCE);
            pipe.send(calls.to(new Decoder(pipe.receive(Desk.PATIENCE))), Desk.PATIENCE);
        });
        Thread.ofPlatform().daemon().name("replica-doors").start(() -> {
            while (true) {
                outside.follow();
                Monitors.pause(POLL.multipliedBy(5));
            }
        });
    }

    /** Leaves the address to the node's own server. */
    public void vacate(Door door) {
        outside.close(door);
    }

    private boolean awaitServing() {
        long end = System.nanoTime() + CALL_PATIENCE.toNanos();
        while (!serving.getAsBoolean() && elected.getAsBoolean() && end - System.nanoTime() > 0) {
            Monitors.pause(POLL);
        }
        return serving.getAsBoolean();
    }

    /** Has the leader answer a call. It waits a while for one, and never sends again what a leader has begun on. */
    public byte[] forward(Encoder request) throws IOException {
        for (long end = System.nanoTime() + CALL_PATIENCE.toNanos();
                end - System.nanoTime() > 0;
                Monitors.pause(POLL.multipliedBy(5))) {
            Optional<Address> address = leader.get();
            if (address.isPresent()) {
                try (Pipe pipe = dialer.open(address.get(), Topic.ADMIN, new Encoder())) {
                    if (isTaken(pipe, Duration.ofNanos(end - System.nanoTime()))) {
                        pipe.send(request.toArray(), Desk.PATIENCE);
                        return pipe.receive(Pipe.FOR_GOOD);
                    }
                }
            }
        }
        throw new IOException("no replica leads at present");
    }

    private static boolean isTaken(Pipe pipe, Duration patience) {
        try {
            return pipe.receive(patience).length == 0;
        } catch (IOException _) {
            return false;
        }
    }
}
