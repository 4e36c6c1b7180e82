package io.flexcache.e2e.link;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/** One way of a link, shared by its connections. */
final class Direction {
    private static final int CHUNK_BYTES = 64 << 10;

    /** For each connection; enough to fill 1 Gbit/s at a round trip of 500 ms. */
    private static final int MAX_IN_FLIGHT_BYTES = 32 << 20;

    private static final int PACKET_BYTES = 1500;

    /** Empty at the end of the stream. */
    private record Chunk(ByteBuffer bytes, long dueNanos) {}

    private final AtomicLong delivered = new AtomicLong();
    private volatile long delayNanos;

    /** How far one connection may book the wire ahead, and so how long it can hold up another. */
    private volatile long queueNanos = Duration.ofMillis(10).toNanos();

    private long kilobitsPerSecond;
    private long wireFreeNanos = System.nanoTime();
    private boolean frozen;

    void delay(Duration delay) {
        delayNanos = delay.toNanos();
    }

    void queue(Duration length) {
        queueNanos = length.toNanos();
    }

    synchronized void kilobitsPerSecond(long kilobits) {
        kilobitsPerSecond = kilobits;
    }

    synchronized void frozen(boolean frozen) {
        this.frozen = frozen;
        notifyAll();
    }

    long delivered() {
        return delivered.get();
    }

    /** Returns when the stream has ended and all of it is delivered, or the far end is gone. */
    void carry(SocketChannel from, SocketChannel to, Connection connection) {
        BlockingQueue<Chunk> inFlight = new LinkedBlockingQueue<>();
        var room = new Semaphore(MAX_IN_FLIGHT_BYTES);
        Thread reader = Thread.startVirtualThread(() -> take(from, inFlight, room));
        try {
            while (true) {
                Chunk chunk = inFlight.take();
                sleepUntil(chunk.dueNanos());
                awaitThaw();
                if (!chunk.bytes().hasRemaining()) {
                    to.shutdownOutput();
                    return;
                }
                delivered.addAndGet(chunk.bytes().capacity());
                for (var rest = chunk.bytes(); rest.hasRemaining() && connection.passes(rest.remaining()); ) {
                    to.write(rest);
                }
                room.release(chunk.bytes().capacity());
            }
        } catch (IOException | InterruptedException _) {
            connection.hangUp();
            reader.interrupt();
        }
    }

    private void take(SocketChannel from, BlockingQueue<Chunk> inFlight, Semaphore room) {
        ByteBuffer buffer = ByteBuffer.allocate(CHUNK_BYTES);
        try {
            while (from.read(buffer.clear()) > 0) {
                room.acquire(buffer.position());
                for (int at = 0; at < buffer.position(); ) {
                    int end = Math.min(buffer.position(), at + chunkBytes());
                    long sent = book(end - at);
                    inFlight.add(
                            new Chunk(ByteBuffer.wrap(Arrays.copyOfRange(buffer.array(), at, end)), sent + delayNanos));
                    sleepUntil(sent - queueNanos);
                    at = end;
                }
            }
        } catch (IOException | InterruptedException _) {
            // A reset ends the stream as a close does.
        }
        inFlight.add(new Chunk(ByteBuffer.allocate(0), System.nanoTime() + delayNanos));
    }

    /** At most 8 ms of the wire, so that on a slow link connections take turns as packets do. */
    private synchronized int chunkBytes() {
        return kilobitsPerSecond == 0 ? CHUNK_BYTES : Math.clamp(kilobitsPerSecond, PACKET_BYTES, CHUNK_BYTES);
    }

    /** Gives the time at which these bytes will have left. */
    private synchronized long book(int bytes) {
        long now = System.nanoTime();
        wireFreeNanos = now
                + Math.max(0, wireFreeNanos - now)
                + (kilobitsPerSecond == 0 ? 0 : bytes * 8_000_000L / kilobitsPerSecond);
        return wireFreeNanos;
    }

    private synchronized void awaitThaw() throws InterruptedException {
        while (frozen) {
            wait();
        }
    }

    private static void sleepUntil(long nanos) {
        for (long left = nanos - System.nanoTime(); left > 0; left = nanos - System.nanoTime()) {
            LockSupport.parkNanos(left);
        }
    }
}
