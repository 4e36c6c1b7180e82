package io.flexcache.peering.pacing;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.MessageLite;
import io.flexcache.peering.Lane;
import io.flexcache.peering.Link;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One end of a link, which sends {@code S} and receives {@code R}. It paces from the greeting in which the other end
 * offers to; with an end that never does, messages pass straight through. Only the loop may call it.
 */
public final class PacedLink<S extends MessageLite, R extends MessageLite> implements Link<S> {
    /** Well within the keepalive of the bulk connection, whose own ping can be stuck behind data. */
    private static final Duration BEAT = Duration.ofSeconds(5);

    private final Loop loop;
    private final Dialect<S> own;
    private final Dialect<R> theirs;
    private final Inbound inbound = new Inbound();
    private final Link<S> link;
    private @Nullable Listener<R> listener;
    private @Nullable Sender<S> sender;
    private long toldBytes;
    private long receivingBytes = Long.MAX_VALUE;

    private PacedLink(Loop loop, Dialect<S> own, Dialect<R> theirs, Function<Listener<R>, Link<S>> connect) {
        this.loop = loop;
        this.own = own;
        this.theirs = theirs;
        link = connect.apply(inbound);
    }

    /** Paces the cache's end of each link. */
    public static Dialer dialer(Loop loop, Dialer dialer) {
        return listener -> {
            var paced = new PacedLink<>(loop, Dialect.CACHE, Dialect.ORIGIN, dialer::dial);
            paced.listener = listener;
            return paced;
        };
    }

    /** Paces the origin's end of a link, for a session that is handed the paced one. */
    public static Listener<Wire.CacheMessage> accept(
            Loop loop,
            Link<Wire.OriginMessage> link,
            Function<Link<Wire.OriginMessage>, Listener<Wire.CacheMessage>> session) {
        var paced = new PacedLink<>(loop, Dialect.ORIGIN, Dialect.CACHE, _ -> link);
        paced.listener = session.apply(paced);
        return paced.inbound;
    }

    @Override
    public void send(Lane lane, S message) {
        if (sender == null) {
            link.send(lane, message);
        } else {
            sender.send(lane, message);
        }
    }

    @Override
    public CompletableFuture<Void> drained(Lane lane) {
        return sender == null ? link.drained(lane) : sender.drained(lane);
    }

    @Override
    public void close() {
        listener = null;
        if (sender != null) {
            sender.clear();
            sender = null;
        }
        inbound.parts.clear();
        link.close();
    }

    private void beat() {
        if (sender != null) {
            sender.probeIfIdle(Lane.BULK);
            loop.after(BEAT, this::beat);
        }
    }

    private void tell(Wire.Pacing.Builder pacing) {
        link.send(Lane.CONTROL, own.wrap().apply(pacing));
    }

    private void report() {
        if (listener != null && sender != null) {
            listener.measured(sender.windowBytes(), receivingBytes);
        }
    }

    private final class Inbound implements Listener<R> {
        /** What has come so far of each lane's message. */
        private final Map<Lane, ByteString> parts = new EnumMap<>(Lane.class);

        @Override
        public void opened() {
            if (listener != null) {
                listener.opened();
            }
        }

        @Override
        public void received(R message) {
            if (!theirs.isPacing().test(message)) {
                deliver(message);
                return;
            }
            try {
                take(theirs.unwrap().apply(message));
            } catch (InvalidProtocolBufferException | IllegalArgumentException e) {
                closed("a message could not be read: " + e.getMessage(), false);
            }
        }

        private void deliver(R message) {
            Listener<R> heard = listener;
            if (heard == null) {
                return;
            }
            if (sender == null && theirs.agrees().test(message)) {
                sender = new Sender<>(loop, link, own);
                loop.after(BEAT, PacedLink.this::beat);
                report();
            }
            heard.received(message);
        }

        private void take(Wire.Pacing pacing) throws InvalidProtocolBufferException {
            Lane lane = pacing.getBulk() ? Lane.BULK : Lane.CONTROL;
            switch (pacing.getKindCase()) {
                case PART -> {
                    parts.put(lane, joined(lane, pacing.getPart()));
                    stirred();
                }
                case LAST_PART -> deliver(theirs.parser().parseFrom(joined(lane, pacing.getLastPart())));
                case PROBE -> tell(Sender.about(lane).setReceipt(true).setHeardAt(loop.nanos()));
                case RECEIPT -> {
                    if (sender != null && sender.receipt(lane, pacing.getHeardAt())) {
                        progressed();
                    }
                }
                case WINDOW_BYTES -> {
                    receivingBytes = Math.max(1, pacing.getWindowBytes());
                    report();
                }
                case KIND_NOT_SET -> {}
            }
        }

        private ByteString joined(Lane lane, ByteString part) {
            ByteString before = parts.remove(lane);
            ByteString bytes = before == null ? part : before.concat(part);
            if (bytes.size() > Protocol.MAX_MESSAGE_BYTES) {
                throw new IllegalArgumentException("it has over %d bytes".formatted(Protocol.MAX_MESSAGE_BYTES));
            }
            return bytes;
        }

        private void progressed() {
            stirred();
            if (sender != null && Math.abs(sender.windowBytes() - toldBytes) > toldBytes / 4) {
                toldBytes = sender.windowBytes();
                tell(Wire.Pacing.newBuilder().setWindowBytes(toldBytes));
                report();
            }
        }

        @Override
        public void stirred() {
            if (listener != null) {
                listener.stirred();
            }
        }

        @Override
        public void closed(String reason, boolean refused) {
            Listener<R> last = listener;
            close();
            if (last != null) {
                last.closed(reason, refused);
            }
        }
    }
}
