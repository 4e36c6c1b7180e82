package io.flexcache.e2e.node;

import static java.util.Objects.requireNonNull;

import io.flexcache.admin.api.ReplicaStatus;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.admin.client.TlsTransport;
import io.flexcache.admin.folder.AdminFile;
import io.flexcache.e2e.link.Link;
import io.flexcache.volume.UserError;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A node's replicas as processes, behind one address for clients and one for caches, as a Service has them. One thread at a
 * time may call it.
 *
 * <pre>
 * var origin = new Replicas(temp, 3, NodeProcess::origin).start();
 * var client = NfsClient.mount(origin.nfsAddress(), NfsClient.Options.HARD);
 * origin.leader().kill();
 * </pre>
 */
public final class Replicas implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    private record Way(NodeProcess from, NodeProcess to, Link link) {}

    private final Path folder;
    private final List<NodeProcess> nodes = new ArrayList<>();
    private final List<Integer> ports = new ArrayList<>();
    private final List<Way> ways = new ArrayList<>();
    private final Link nfs = balancer("127.0.0.1", NodeProcess::nfsAddress);
    private final Link peering = balancer("127.0.0.1", NodeProcess::peeringAddress);

    /** They are named a, b, c and so on. {@code node} makes each in a folder of that name. */
    public Replicas(Path folder, int count, Function<Path, NodeProcess> node) {
        this.folder = folder;
        for (int place = 0; place < count; place++) {
            nodes.add(node.apply(folder.resolve(name(place))));
            ports.add(NodeProcess.freePort());
        }
        Path secret = write("secret", UUID.randomUUID().toString());
        String list = IntStream.range(0, count)
                .mapToObj(place -> "%1$s=%1$s.test:%2$d".formatted(name(place), ports.get(place)))
                .collect(Collectors.joining(","));
        for (int place = 0; place < count; place++) {
            nodes.get(place)
                    .flags("--replica", name(place), "--replicas", list, "--replica-secret-file", secret.toString());
        }
        resolve((_, _) -> "127.0.0.1");
    }

    private static String name(int place) {
        return Character.toString('a' + place);
    }

    /** Gives each replica its own meaning of the others' names. */
    private void resolve(BiFunction<Integer, Integer, String> host) {
        for (int from = 0; from < nodes.size(); from++) {
            var hosts = new StringBuilder("127.0.0.1 localhost\n");
            for (int to = 0; to < nodes.size(); to++) {
                hosts.append("%s %s.test\n".formatted(from == to ? "127.0.0.1" : host.apply(from, to), name(to)));
            }
            nodes.get(from)
                    .environment(Map.of(
                            "JDK_JAVA_OPTIONS",
                            "-Djdk.net.hosts.file=" + write("hosts-" + name(from), hosts.toString())));
        }
    }

    private Path write(String name, String text) {
        try {
            return Files.writeString(Files.createDirectories(folder).resolve(name), text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Has what each says to each other pass a link, for {@link #linksOf}. Call it before they start. */
    public Replicas linked() {
        resolve((from, to) -> {
            String host = "127.0.%d.%d".formatted(from + 1, to + 1);
            var target = new InetSocketAddress(InetAddress.getLoopbackAddress(), ports.get(to));
            ways.add(new Way(
                    nodes.get(from),
                    nodes.get(to),
                    new Link(new InetSocketAddress(host, ports.get(to)), () -> Optional.of(target))));
            return host;
        });
        return this;
    }

    /** Those that it dials the others through, and those that they dial it through. */
    public List<Link> linksOf(NodeProcess node) {
        return ways.stream()
                .filter(way -> way.from.equals(node) || way.to.equals(node))
                .map(Way::link)
                .toList();
    }

    /** Each connection goes to any replica that runs, whether it is of use or not. */
    public Link balancer(String host, Function<NodeProcess, InetSocketAddress> address) {
        return new Link(new InetSocketAddress(host, 0), () -> {
            List<NodeProcess> alive = alive();
            return alive.isEmpty()
                    ? Optional.empty()
                    : Optional.of(
                            address.apply(alive.get(ThreadLocalRandom.current().nextInt(alive.size()))));
        });
    }

    /** Starts those that do not run, and waits until all are in step. */
    public Replicas start() {
        nodes.stream().filter(node -> !node.isAlive()).forEach(NodeProcess::launch);
        return awaitInStep(nodes.size());
    }

    /** Waits until a leader has so many members in step, itself included. Each must agree, since a leader takes a moment to miss one. */
    public Replicas awaitInStep(int count) {
        await(status -> alive().stream()
                        .filter(node -> isInStep(node, status)
                                && status(node)
                                        .filter(own -> isInStep(node, own))
                                        .isPresent())
                        .count()
                >= count);
        return this;
    }

    private boolean isInStep(NodeProcess node, ReplicaStatus status) {
        return status.replicas().stream().anyMatch(each -> each.name().equals(nameOf(node)) && each.inStep());
    }

    /** Waits for one that serves. */
    public NodeProcess leader() {
        return named(await(_ -> true).name());
    }

    /** Waits until a leader's status is as wanted. */
    public ReplicaStatus await(Predicate<ReplicaStatus> wanted) {
        var found = new AtomicReference<ReplicaStatus>();
        Waiting.until(
                PATIENCE,
                () -> {
                    alive().stream()
                            .flatMap(node -> status(node).stream())
                            .filter(status -> status.role().equals(ReplicaStatus.LEADER) && wanted.test(status))
                            .findFirst()
                            .ifPresent(found::set);
                    return found.get() != null;
                },
                this::describe);
        return requireNonNull(found.get());
    }

    /** Nothing while it does not answer. */
    public static Optional<ReplicaStatus> status(NodeProcess node) {
        try {
            AdminFile file = AdminFile.read(node.data());
            return new AdminClient(new TlsTransport(file.address(), file.token()), Duration.ofSeconds(2))
                    .replicaStatus();
        } catch (UserError _) {
            return Optional.empty();
        }
    }

    /** Each one's view and log, for a failure's message. */
    public String describe() {
        return nodes.stream()
                .filter(NodeProcess::wasLaunched)
                .map(node -> "%s: %s%n%s".formatted(nameOf(node), status(node), node.log()))
                .collect(Collectors.joining("\n"));
    }

    public List<NodeProcess> all() {
        return List.copyOf(nodes);
    }

    private List<NodeProcess> alive() {
        return nodes.stream().filter(NodeProcess::isAlive).toList();
    }

    public List<NodeProcess> allBut(NodeProcess node) {
        return nodes.stream().filter(other -> !other.equals(node)).toList();
    }

    public NodeProcess named(String name) {
        return nodes.get(name.charAt(0) - 'a');
    }

    public String nameOf(NodeProcess node) {
        return name(nodes.indexOf(node));
    }

    /** Has this one lead, and waits until it serves with all in step. */
    public NodeProcess handOverTo(NodeProcess heir) {
        leader().admin().replicas().handOver(nameOf(heir));
        await(status -> status.name().equals(nameOf(heir)));
        awaitInStep(alive().size());
        return heir;
    }

    public InetSocketAddress nfsAddress() {
        return nfs.address();
    }

    /** For {@link NodeProcess#via}. */
    public Link peering() {
        return peering;
    }

    @Override
    public void close() {
        nodes.forEach(NodeProcess::close);
        Stream.concat(Stream.of(nfs, peering), ways.stream().map(Way::link)).forEach(Link::close);
    }
}
