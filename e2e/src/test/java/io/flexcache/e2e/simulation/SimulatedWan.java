package io.flexcache.e2e.simulation;

import io.flexcache.peering.Lane;
import io.flexcache.peering.Link;
import io.flexcache.peering.wire.Wire;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Consumer;

/** The way from one cache to the origin. Lanes overtake each other; a link can freeze, or break with either end unaware. */
final class SimulatedWan {
    private final World world;
    private final Site cache;
    private final Site origin;
    private final Duration latency;
    private final List<Connection> connections = new ArrayList<>();
    private long frozenUntil;
    private boolean failed;

    SimulatedWan(World world, Site cache, Site origin) {
        this.world = world;
        this.cache = cache;
        this.origin = origin;
        latency = Duration.ofMillis(world.any(List.of(1, 30, 100)));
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
        var connection = new Connection(listener);
        connections.add(connection);
        return connection.up;
    }

    private final class Connection {
        final Way<Wire.CacheMessage> up = new Way<>(">");
        final Way<Wire.OriginMessage> down = new Way<>("<");
        boolean broken;

        Connection(Link.Listener<Wire.OriginMessage> listener) {
            down.listen(cache.loop, listener);
            up.carry(Lane.CONTROL, () -> {
                if (!origin.isUp() || origin.origin.peers().find(cache.id).isEmpty()) {
                    cut(1);
                    return;
                }
                up.listen(origin.loop, origin.origin.accept(cache.id, down));
                up.hear(Link.Listener::opened);
                down.carry(Lane.CONTROL, () -> down.hear(Link.Listener::opened));
            });
        }

        void cut(double noticed) {
            broken = true;
            connections.remove(this);
            for (Way<?> way : List.of(up, down)) {
                if (world.chance(noticed)) {
                    world.after(
                            Math.max(0, frozenUntil - world.now()) + world.delay(Duration.ofSeconds(1)),
                            way::hearClose);
                }
            }
        }

        /** One direction, which its sender sees as the link. */
        private final class Way<M> implements Link<M> {
            final String arrow;
            final Map<Lane, Long> lastArrival = new EnumMap<>(Lane.class);
            final Map<Lane, Queue<Runnable>> lanes =
                    Map.of(Lane.CONTROL, new ArrayDeque<>(), Lane.BULK, new ArrayDeque<>());
            SimulatedLoop loop;
            Listener<M> listener;

            Way(String arrow) {
                this.arrow = arrow;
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

            void carry(Lane lane, Runnable arrival) {
                long delay = latency.toNanos() + world.delay(latency.multipliedBy(lane == Lane.BULK ? 10 : 2));

                lanes.get(lane).add(arrival);
                world.after(lastArrival.merge(lane, world.now() + delay, Math::max) - world.now(), () -> arrive(lane));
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

            @Override
            public void send(Lane lane, M message) {
                carry(
                        lane,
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
                                                                "(mark|accessed|modified|changed|created|made) \\{[^}]*}|data: \"(\\\\.|[^\"\\\\])*+\"",
                                                                "")));
                            }
                            end.received(message);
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
