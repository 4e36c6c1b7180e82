package io.flexcache.peering.pacing;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.MessageLite;
import io.flexcache.peering.Lane;
import io.flexcache.peering.Link;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * Lets messages onto a link as it has room, in order on each lane, and in parts where one would hold the link for long.
 * The protocol's windows bound its queues. Only the loop may call it.
 */
final class Sender<M extends MessageLite> {
    /** A link can turn slow at any time, and the control lane must still show life. */
    private static final long MOST_CONTROL_PART_BYTES = 64 << 10;

    private sealed interface Waiting<M> {}

    private record Whole<M>(M message) implements Waiting<M> {}

    private record Rest<M>(ByteString bytes) implements Waiting<M> {}

    private record Drain<M>(CompletableFuture<Void> done) implements Waiting<M> {}

    private final Loop loop;
    private final Link<M> link;
    private final Dialect<M> dialect;
    private final Gauge gauge = new Gauge();
    private final Flight flight;
    private final Map<Lane, Deque<Waiting<M>>> queues =
            Map.of(Lane.CONTROL, new ArrayDeque<>(), Lane.BULK, new ArrayDeque<>());

    Sender(Loop loop, Link<M> link, Dialect<M> dialect) {
        this.loop = loop;
        this.link = link;
        this.dialect = dialect;
        flight = new Flight(gauge, loop.nanos());
    }

    long windowBytes() {
        return gauge.limit();
    }

    void send(Lane lane, M message) {
        if (dialect.overtakes().test(message)) {
            link.send(lane, message);
        } else {
            queue(lane).add(new Whole<>(message));
            release(lane);
        }
    }

    CompletableFuture<Void> drained(Lane lane) {
        var done = new CompletableFuture<Void>();
        queue(lane).add(new Drain<>(done));
        release(lane);
        return done;
    }

    /** Measures a lane that is idle, and lets the other end's transport see that it lives. */
    void probeIfIdle(Lane lane) {
        if (!flight.awaitsReceipt(lane)) {
            flight.probed(lane, loop.nanos());
            probe(lane);
        }
    }

    /** Says whether the receipt was for any bytes. */
    boolean receipt(Lane lane, long heardAt) {
        if (!flight.awaitsReceipt(lane)) {
            throw new IllegalArgumentException("a receipt came that was not asked for");
        }
        boolean progress = flight.receipt(lane, loop.nanos(), heardAt);
        release(Lane.CONTROL);
        release(Lane.BULK);
        return progress;
    }

    void clear() {
        queues.values().forEach(Deque::clear);
    }

    private Deque<Waiting<M>> queue(Lane lane) {
        return requireNonNull(queues.get(lane));
    }

    private void release(Lane lane) {
        Deque<Waiting<M>> queue = queue(lane);
        int most = (int) Math.min(gauge.partBytes(), lane == Lane.CONTROL ? MOST_CONTROL_PART_BYTES : Long.MAX_VALUE);
        while (!queue.isEmpty() && (flight.hasRoom(lane) || queue.element() instanceof Drain)) {
            switch (queue.remove()) {
                case Whole<M>(M message) when message.getSerializedSize() <= most -> transmit(lane, message);
                case Whole<M>(M message) -> queue.addFirst(new Rest<>(message.toByteString()));
                case Rest<M>(ByteString bytes)
                when bytes.size() <= most ->
                    transmit(lane, dialect.wrap().apply(about(lane).setLastPart(bytes)));
                case Rest<M>(ByteString bytes) -> {
                    queue.addFirst(new Rest<>(bytes.substring(most)));
                    transmit(lane, dialect.wrap().apply(about(lane).setPart(bytes.substring(0, most))));
                }
                case Drain<M>(CompletableFuture<Void> done) -> Futures.forward(link.drained(lane), done);
            }
        }
    }

    private void transmit(Lane lane, M message) {
        long now = loop.nanos();
        if (flight.wantsEmptyProbe(lane, message.getSerializedSize(), now)) {
            flight.probed(lane, now);
            probe(lane);
        }
        link.send(lane, message);
        if (flight.sent(lane, message.getSerializedSize(), now)) {
            probe(lane);
        }
    }

    private void probe(Lane lane) {
        link.send(lane, dialect.wrap().apply(about(lane).setProbe(true)));
    }

    static Wire.Pacing.Builder about(Lane lane) {
        return Wire.Pacing.newBuilder().setBulk(lane == Lane.BULK);
    }
}
