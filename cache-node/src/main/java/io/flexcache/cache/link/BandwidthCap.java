package io.flexcache.cache.link;

import static java.util.Objects.requireNonNullElse;

import io.flexcache.peering.Lane;
import io.flexcache.peering.Link;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.loop.Delays;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.Pace;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Holds each direction of the cache's links to a rate. Every message counts, but only those that carry or ask for file
 * data wait, so leases, lookups and returns are never late. Any of the others may already overtake such a message, on
 * the other lane. Only the loop may call it.
 */
public final class BandwidthCap implements Link.Dialer {
    private static final long LEAST_WINDOW_BYTES = 64 << 10;

    private final Loop loop;
    private final Link.Dialer dialer;
    private final Pace up = new Pace();
    private final Pace down = new Pace();
    private final Delays delays = new Delays();
    private long bytesPerSecond;
    private @Nullable Capped current;

    public BandwidthCap(Loop loop, Link.Dialer dialer, long bytesPerSecond) {
        this.loop = loop;
        this.dialer = dialer;
        set(bytesPerSecond);
    }

    /** Zero is no limit. It holds for what waits already, too. */
    public void set(long rate) {
        bytesPerSecond = rate;
        delays.limitedTo(rate);
        up.set(rate, loop.nanos());
        down.set(rate, loop.nanos());
        if (current != null) {
            current.release();
        }
    }

    /** A request here is one message: a fetch, a forwarded write or a batch of a flush. */
    public Delays delays() {
        return delays;
    }

    @Override
    public Link<Wire.CacheMessage> dial(Link.Listener<Wire.OriginMessage> listener) {
        current = new Capped(listener);
        return current;
    }

    /** The protocol's windows bound its queues. */
    private final class Capped implements Link<Wire.CacheMessage>, Link.Listener<Wire.OriginMessage> {
        private final Link.Listener<Wire.OriginMessage> listener;
        private final Link<Wire.CacheMessage> link;
        private final Queue<Wire.CacheMessage> recalled = new ArrayDeque<>();
        private final Queue<Wire.CacheMessage> uploads = new ArrayDeque<>();
        private final Queue<Wire.CacheMessage> fetches = new ArrayDeque<>();

        /** What each fetch was charged when it left, by request. */
        private final Map<Long, Integer> prepaid = new HashMap<>();

        private Loop.@Nullable Timer timer;

        Capped(Link.Listener<Wire.OriginMessage> listener) {
            this.listener = listener;
            link = dialer.dial(this);
        }

        @Override
        public void send(Lane lane, Wire.CacheMessage message) {
            if (bytesPerSecond == 0) {
                link.send(lane, message);
            } else if (lane == Lane.CONTROL && !message.hasFlush()) {
                transmit(lane, message);
            } else {
                // Those that are due leave first, so that one that goes cannot hide this one's delay from the count.
                release();
                (lane == Lane.CONTROL ? recalled : message.hasFetch() ? fetches : uploads).add(message);
                release();
            }
        }

        /** What waits for the cap does not count. */
        @Override
        public CompletableFuture<Void> drained(Lane lane) {
            return link.drained(lane);
        }

        private void transmit(Lane lane, Wire.CacheMessage message) {
            up.spend(message.getSerializedSize(), loop.nanos());
            if (message.hasFetch()) {
                prepaid.put(message.getRequest(), message.getFetch().getLength());
                down.spend(message.getFetch().getLength(), loop.nanos());
            }
            link.send(lane, message);
        }

        void release() {
            if (timer != null) {
                timer.cancel();
            }
            long wait = Math.min(
                    Math.min(drain(recalled, Lane.CONTROL, up), drain(uploads, Lane.BULK, up)),
                    drain(fetches, Lane.BULK, down));
            timer = wait == Long.MAX_VALUE ? null : loop.after(Duration.ofNanos(wait), this::release);
            delays.nowWaiting(recalled.size() + uploads.size() + fetches.size(), loop.nanos());
        }

        /** Gives the nanoseconds until the queue's next message may leave. */
        private long drain(Queue<Wire.CacheMessage> queue, Lane lane, Pace pace) {
            while (!queue.isEmpty()) {
                long wait = pace.delayNanos(loop.nanos());
                if (wait > 0) {
                    return wait;
                }
                transmit(lane, queue.remove());
            }
            return Long.MAX_VALUE;
        }

        @Override
        public void received(Wire.OriginMessage message) {
            int paid = prepaid.isEmpty() ? 0 : requireNonNullElse(prepaid.remove(message.getRequest()), 0);
            if (bytesPerSecond == 0) {
                listener.received(message);
                return;
            }
            down.spend(message.getSerializedSize() - paid, loop.nanos());
            release();
            listener.received(message.hasLease() ? narrowed(message) : message);
        }

        /** With half a second's worth under way, a client's miss does not wait long behind read-ahead. */
        private Wire.OriginMessage narrowed(Wire.OriginMessage message) {
            Wire.OriginMessage.Builder changed = message.toBuilder();
            changed.getLeaseBuilder()
                    .setWindowBytes(Math.min(
                            message.getLease().getWindowBytes(), Math.max(LEAST_WINDOW_BYTES, bytesPerSecond / 2)));
            return changed.build();
        }

        @Override
        public void opened() {
            listener.opened();
        }

        @Override
        public void stirred() {
            listener.stirred();
        }

        @Override
        public void measured(long sendingBytes, long receivingBytes) {
            listener.measured(sendingBytes, receivingBytes);
        }

        @Override
        public void closed(String reason, boolean refused) {
            listener.closed(reason, refused);
        }

        @Override
        public void close() {
            List.of(recalled, uploads, fetches).forEach(Queue::clear);
            delays.nowWaiting(0, loop.nanos());
            if (timer != null) {
                timer.cancel();
            }
            link.close();
        }
    }
}
