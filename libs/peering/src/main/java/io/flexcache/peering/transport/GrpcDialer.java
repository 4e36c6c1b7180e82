package io.flexcache.peering.transport;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.peering.Lane;
import io.flexcache.peering.Link;
import io.flexcache.peering.Traffic;
import io.flexcache.peering.trust.Address;
import io.flexcache.peering.trust.CacheKeys;
import io.flexcache.peering.trust.Certificates;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The cache's end. It renews the cache's certificate as needed, beside any link that is up. Only the loop may call it. */
public final class GrpcDialer implements Link.Dialer, AutoCloseable {
    private static final Duration RENEWAL_CHECK = Duration.ofHours(1);

    private final Loop loop;
    private final List<Address> given;
    private final Consumer<CacheKeys> save;
    private final Traffic traffic;
    private final Set<ManagedChannel> channels = ConcurrentHashMap.newKeySet();
    private List<Address> addresses;
    private CacheKeys keys;
    private boolean rejected;
    private int turn;

    /** The addresses are those of one origin's replicas. After a link breaks, the next is dialled. */
    public GrpcDialer(Loop loop, CacheKeys keys, List<Address> addresses, Consumer<CacheKeys> save, Traffic traffic) {
        this.loop = loop;
        this.keys = keys;
        given = addresses;
        this.addresses = addresses;
        this.save = save;
        this.traffic = traffic;
        loop.every(RENEWAL_CHECK, () -> Futures.when(renewed(), done -> {}, nextTime -> {}));
    }

    /** Dials these too from now on, and the one that it is at. Gives all that it has beside those that it was made with. */
    public List<Address> alsoTry(List<Address> others) {
        Address current = addresses.get(turn);
        addresses = Stream.of(given, List.of(current), others)
                .flatMap(List::stream)
                .distinct()
                .toList();
        turn = addresses.indexOf(current);
        return addresses.stream().filter(address -> !given.contains(address)).toList();
    }

    private CompletableFuture<CacheKeys> renewed() {
        CacheKeys old = keys;
        Address address = addresses.get(turn);
        if (!rejected && !Certificates.isDue(old.certificate(), loop.now())) {
            return completedFuture(old);
        }
        return loop.background(() -> {
                    CacheKeys fresh = Enroller.renew(old, address);
                    synchronized (save) {
                        save.accept(fresh);
                    }
                    return fresh;
                })
                .thenApply(fresh -> {
                    rejected = false;
                    keys = fresh;
                    return fresh;
                });
    }

    @Override
    public Link<Wire.CacheMessage> dial(Link.Listener<Wire.OriginMessage> listener) {
        Address address = addresses.get(turn);
        var link = new Dialled(address, listener);
        // Resolving the name may block.
        Futures.when(
                renewed()
                        .thenCompose(current -> loop.background(() -> {
                            Bytes authority =
                                    requireNonNull(current.enrolment()).authority();
                            return List.of(
                                    Enroller.channel(current, authority, address),
                                    Enroller.channel(current, authority, address));
                        })),
                link::connect,
                thrown -> link.broken(
                        thrown instanceof StatusRuntimeException e ? e.getStatus() : Status.fromThrowable(thrown)));
        return link;
    }

    private final class Dialled implements Link<Wire.CacheMessage> {
        private final Map<Lane, LaneCall<Wire.CacheMessage>> senders = new EnumMap<>(Lane.class);
        private final Address address;
        private List<ManagedChannel> own = List.of();
        private @Nullable Listener<Wire.OriginMessage> listener;
        private int lanesUp;

        Dialled(Address address, Listener<Wire.OriginMessage> listener) {
            this.address = address;
            this.listener = listener;
        }

        void connect(List<ManagedChannel> pair) {
            own = pair;
            channels.addAll(pair);
            if (listener == null) {
                close();
                return;
            }
            String name = UUID.randomUUID().toString();
            start(Lane.CONTROL, pair.getFirst(), name);
            start(Lane.BULK, pair.getLast(), name);
        }

        private void start(Lane lane, ManagedChannel channel, String name) {
            var call = channel.newCall(
                    Calls.method(lane),
                    CallOptions.DEFAULT.withCompression(Calls.ZSTD).withOnReadyThreshold(LaneCall.READY_BYTES));
            Metadata headers = Enroller.headers(keys);
            headers.put(Calls.LINK, name);
            var sender = new LaneCall<Wire.CacheMessage>(traffic, call::isReady, (message, compress) -> {
                call.setMessageCompression(compress);
                call.sendMessage(message);
            });
            senders.put(lane, sender);
            call.start(
                    new ClientCall.Listener<>() {
                        @Override
                        public void onHeaders(Metadata received) {
                            loop.execute(() -> {
                                if (++lanesUp == Lane.values().length && listener != null) {
                                    listener.opened();
                                }
                            });
                        }

                        @Override
                        public void onMessage(Wire.OriginMessage message) {
                            traffic.received().addAndGet(message.getSerializedSize());
                            loop.execute(() -> {
                                if (listener != null) {
                                    listener.received(message);
                                }
                            });
                        }

                        @Override
                        public void onReady() {
                            sender.wake();
                        }

                        @Override
                        public void onClose(Status status, Metadata trailers) {
                            loop.execute(() -> broken(status));
                        }
                    },
                    headers);
            // The origin sends only answers, which the cache's windows bound, and recalls.
            call.request(Integer.MAX_VALUE);
        }

        @Override
        public void send(Lane lane, Wire.CacheMessage message) {
            requireNonNull(senders.get(lane)).send(message);
        }

        @Override
        public CompletableFuture<Void> drained(Lane lane) {
            return requireNonNull(senders.get(lane)).drained(loop);
        }

        @Override
        public void close() {
            if (listener != null) {
                turn = (addresses.indexOf(address) + 1) % addresses.size();
            }
            listener = null;
            senders.values().forEach(sender -> sender.end(() -> {}));
            own.forEach(ManagedChannel::shutdownNow);
            own.forEach(channels::remove);
        }

        void broken(Status status) {
            Listener<Wire.OriginMessage> last = listener;
            rejected |= status.getCode() == Status.Code.UNAUTHENTICATED;
            close();
            if (last != null) {
                last.closed("%s: %s".formatted(address, Enroller.reason(status)), Enroller.isRefusal(status));
            }
        }
    }

    /** Any thread may call it. */
    @Override
    public void close() {
        channels.forEach(ManagedChannel::shutdownNow);
    }
}
