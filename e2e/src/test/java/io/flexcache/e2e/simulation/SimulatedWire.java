package io.flexcache.e2e.simulation;

import io.flexcache.testkit.World;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.LongConsumer;

/**
 * One direction's bottleneck. Connections take turns to put packets into its one queue, so with a short queue each gets a
 * fair share, and with a long one each waits for all that the others sent first.
 */
final class SimulatedWire {
    private static final int PACKET_BYTES = 4096;
    private static final double NANOS_PER_SECOND = Duration.ofSeconds(1).toNanos();

    private final World world;
    private final Queue<Flow> turns = new ArrayDeque<>();
    private long bytesPerSecond;
    private long queueBytes;
    private long freeAt;
    private boolean feeding;
    private long unsentBytes;

    /** The most that has waited at the sender, and all that has been carried. */
    long mostUnsentBytes;

    long carriedBytes;

    SimulatedWire(World world) {
        this.world = world;
    }

    /** A rate of zero is no limit. */
    void shape(long bytesPerSecond, long queueBytes) {
        this.bytesPerSecond = bytesPerSecond;
        this.queueBytes = queueBytes;
    }

    void speedUpTo(long least) {
        bytesPerSecond = bytesPerSecond == 0 ? 0 : Math.max(bytesPerSecond, least);
    }

    /** Carries nothing more for a while, as when a radio link fades. */
    void stall(long nanos) {
        freeAt = Math.max(freeAt, world.now()) + nanos;
    }

    private long nanosFor(long bytes) {
        return bytesPerSecond == 0 ? 0 : (long) (bytes * NANOS_PER_SECOND / bytesPerSecond);
    }

    private void feed() {
        feeding = true;
        while (!turns.isEmpty()) {
            long wait = freeAt - nanosFor(queueBytes) - world.now();
            if (wait > 0) {
                world.after(wait, this::feed);
                return;
            }
            turns.remove().takeTurn();
        }
        feeding = false;
    }

    private record Message(long bytes, LongConsumer through) {}

    /** One connection's messages, in order. */
    final class Flow {
        private final Queue<Message> unsent = new ArrayDeque<>();
        private long sentOfFirst;

        /** {@code through} is told, once the last byte has left the sender, when that byte will be past the bottleneck. */
        void send(long bytes, LongConsumer through) {
            if (unsent.isEmpty()) {
                turns.add(this);
            }
            unsent.add(new Message(bytes, through));
            unsentBytes += bytes;
            mostUnsentBytes = Math.max(mostUnsentBytes, unsentBytes);
            if (!feeding) {
                feed();
            }
        }

        private void takeTurn() {
            Message first = unsent.element();
            long bytes = Math.min(first.bytes - sentOfFirst, bytesPerSecond == 0 ? Long.MAX_VALUE : PACKET_BYTES);
            freeAt = Math.max(freeAt, world.now()) + nanosFor(bytes);
            unsentBytes -= bytes;
            carriedBytes += bytes;
            sentOfFirst += bytes;
            if (sentOfFirst == first.bytes) {
                sentOfFirst = 0;
                unsent.remove().through.accept(freeAt);
            }
            if (!unsent.isEmpty()) {
                turns.add(this);
            }
        }

        /** What is in the queue already still takes its time. */
        void close() {
            unsentBytes -= unsent.stream().mapToLong(Message::bytes).sum() - sentOfFirst;
            sentOfFirst = 0;
            unsent.clear();
            turns.remove(this);
        }
    }
}
