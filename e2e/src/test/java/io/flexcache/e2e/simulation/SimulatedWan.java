package io.flexcache.e2e.simulation;

import com.google.protobuf.MessageLite;
import io.flexcache.peering.Lane;
import io.flexcache.peering.Link;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.testkit.SimulatedLoop;
import io.flexcache.testkit.World;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * The way from one cache to the origin. Lanes overtake each other; a link can be slow, queue, stall, freeze, or break with
 * either end unaware.
 */
final class SimulatedWan {
    /** In bytes a second, 256 kbit/s: the least on which a session is promised to stay. */
    static final long SLOWEST = 32_000;

    /** A router's queue that keeps connections apart, and one that holds all that it is given. */
    static final long SHORT_QUEUE = 4 << 10;

    static final long LONG_QUEUE = 64 << 20;

    /** What TCP, TLS and gRPC add to each message. */
    private static final int OVERHEAD_BYTES = 90;

    final SimulatedWire toOrigin;
    final SimulatedWire toCache;

    /** Whether each end of a new link takes the other for one that knows nothing of pacing. */
    boolean unpaced;

    int dials;
    private final World world;
    private final Site cache;
    private final Site origin;
    private final List<Connection> connections = new ArrayList<>();
    private Duration latency;
    private Duration jitter;
    private long frozenUntil;
    private boolean failed;

    SimulatedWan(World world, Site cache, Site origin, Duration latency) {
        this.world = world;
        this.cache = cache;
        this.origin = origin;
        this.latency = latency;
        jitter = latency;
        toOrigin = new SimulatedWire(world);
        toCache = new SimulatedWire(world);
    }

    static Duration anyLatency(World world) {
        return Duration.ofMillis(world.any(List.of(1, 30, 100)));
    }

    /** A rate of zero is no limit. */
    void shape(long bytesPerSecond, long queueBytes, Duration roundTrip) {
        failed |= bytesPerSecond > 0 && bytesPerSecond < SLOWEST;
        latency = roundTrip.dividedBy(2);
        jitter = Duration.ofMillis(1).plus(latency.dividedBy(50));
        toOrigin.shape(bytesPerSecond, queueBytes);
        toCache.shape(bytesPerSecond, queueBytes);
    }

    /** Too short to count as a failure. */
    void stall() {
        world.any(List.of(toOrigin, toCache)).stall(world.delay(Duration.ofSeconds(2)));
    }

    void freeze(long nanos) {
        failed |= nanos > 0;
        frozenUntil = world.now() + nanos;
    }

    boolean hasFailed() {
        return failed;
    }

    void cut() {
        failed = true;
        List.copyOf(connections).forEach(connection -> connection.cut(0.7));
    }

    Link<Wire.CacheMessage> dial(Link.Listener<Wire.OriginMessage> listener) {
        dials++;
        var connection = new Connection(listener);
        connections.add(connection);
        return connection.up;
    }

    private Wire.CacheMessage greeting(Wire.CacheMessage message) {
        if (!unpaced || !message.hasHello()) {
            return message;
        }
        Wire.CacheMessage.Builder older = message.toBuilder();
        older.getHelloBuilder().clearCapabilities().addAllCapabilities(capabilitiesButPacing());
        return older.build();
    }

    private Wire.OriginMessage greeting(Wire.OriginMessage message) {
        if (!unpaced || !message.hasWelcome()) {
            return message;
        }
        Wire.OriginMessage.Builder older = message.toBuilder();
        older.getWelcomeBuilder().clearCapabilities().addAllCapabilities(capabilitiesButPacing());
        return older.build();
    }

    private static List<String> capabilitiesButPacing() {
        return Protocol.CAPABILITIES.stream()
                .filter(capability -> !capability.equals(Protocol.PACED))
                .toList();
    }

    private final class Connection {
        final Way<Wire.CacheMessage> up = new Way<>(">", toOrigin, SimulatedWan.this::greeting);
        final Way<Wire.OriginMessage> down = new Way<>("<", toCache, SimulatedWan.this::greeting);
        boolean broken;

        Connection(Link.Listener<Wire.OriginMessage> listener) {
            down.listen(cache.loop, listener);
            up.carry(Lane.CONTROL, 0, () -> {
                if (!origin.isUp() || origin.origin.peers().find(cache.id).isEmpty()) {
                    cut(1);
                    return;
                }
                up.listen(origin.loop, origin.origin.sessions().accept(cache.id, down));
                up.hear(Link.Listener::opened);
                down.carry(Lane.CONTROL, 0, () -> down.hear(Link.Listener::opened));
            });
        }

        void cut(double noticed) {
            broken = true;
            connections.remove(this);
            for (Way<?> way : List.of(up, down)) {
                way.flows.values().forEach(SimulatedWire.Flow::close);
                if (world.chance(noticed)) {
                    world.after(
                            Math.max(0, frozenUntil - world.now()) + world.delay(Duration.ofSeconds(1)),
                            way::hearClose);
                }
            }
        }

        /** One direction, which its sender sees as the link. */
        private final class Way<M extends MessageLite> implements Link<M> {
            final String arrow;
            final UnaryOperator<M> asHeard;
            final Map<Lane, SimulatedWire.Flow> flows;
            final Map<Lane, Long> lastArrival = new EnumMap<>(Lane.class);
            final Map<Lane, Queue<Runnable>> lanes =
                    Map.of(Lane.CONTROL, new ArrayDeque<>(), Lane.BULK, new ArrayDeque<>());
            SimulatedLoop loop;
            Listener<M> listener;

            Way(String arrow, SimulatedWire wire, UnaryOperator<M> asHeard) {
                this.arrow = arrow;
                this.asHeard = asHeard;
                flows = Map.of(Lane.CONTROL, wire.new Flow(), Lane.BULK, wire.new Flow());
            }

            void listen(SimulatedLoop receiver, Listener<M> end) {
                loop = receiver;
                listener = end;
            }

            void hear(Consumer<Listener<M>> event) {
                loop.execute(() -> Optional.ofNullable(listener).ifPresent(event));
            }

            void hearClose() {
                if (loop != null) {
                    hear(end -> {
                        listener = null;
                        end.closed("cut", false);
                    });
                }
            }

            void carry(Lane lane, long bytes, Runnable arrival) {
                if (broken) {
                    return;
                }
                flows.get(lane).send(bytes + OVERHEAD_BYTES, through -> {
                    long delay = latency.toNanos() + world.delay(jitter.multipliedBy(lane == Lane.BULK ? 10 : 2));
                    lanes.get(lane).add(arrival);
                    world.after(lastArrival.merge(lane, through + delay, Math::max) - world.now(), () -> arrive(lane));
                });
            }

            @Override
            public CompletableFuture<Void> drained(Lane lane) {
                var drained = new CompletableFuture<Void>();
                SimulatedLoop sender = (equals(up) ? down : up).loop;
                if (!broken) {
                    flows.get(lane).send(0, _ -> sender.execute(() -> drained.complete(null)));
                }
                return drained;
            }

            private void arrive(Lane lane) {
                if (world.now() < frozenUntil) {
                    world.after(
                            Math.min(
                                    frozenUntil - world.now(),
                                    Duration.ofSeconds(1).toNanos()),
                            () -> arrive(lane));
                } else if (!broken) {
                    lanes.get(lane).remove().run();
                }
            }

            @SuppressWarnings("LiteProtoToString") // They are full messages.
            @Override
            public void send(Lane lane, M message) {
                carry(
                        lane,
                        message.getSerializedSize(),
                        () -> hear(end -> {
                            if (Simulation.SHOW_MESSAGES) {
                                world.note("%s %s %s %s"
                                        .formatted(
                                                cache,
                                                arrow,
                                                lane,
                                                message.toString()
                                                        .replaceAll("\\s+", " ")
                                                        .replaceAll(
                                                                "(mark|accessed|modified|changed|created|made) \\{[^}]*}|(data|part): \"(\\\\.|[^\"\\\\])*+\"",
                                                                "")));
                            }
                            end.received(asHeard.apply(message));
                        }));
            }

            @Override
            public void close() {
                (equals(up) ? down : up).listener = null;
                if (!broken) {
                    cut(1);
                }
            }
        }
    }
}
