package io.flexcache.e2e.node;

import static java.util.Objects.requireNonNull;

import io.flexcache.admin.api.OfferRequest;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.admin.client.DirectTransport;
import io.flexcache.admin.folder.AdminFile;
import io.flexcache.admin.text.Addresses;
import io.flexcache.e2e.link.Link;
import io.flexcache.volume.UserError;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An origin or a cache as a process, which keeps its ports over restarts. One thread at a time may start or stop it.
 *
 * <pre>
 * var origin = NodeProcess.origin(temp.resolve("origin")).start();
 * var link = Link.to(origin.peeringAddress()).roundTrip(Duration.ofMillis(64));
 * var cache = NodeProcess.cache(temp.resolve("cache"), origin).via(link).writeback().start();
 * </pre>
 */
public final class NodeProcess implements AutoCloseable {
    /** {@code make test} adds to these, since its nodes live too briefly to gain from the optimizing compiler. */
    private static final String JAVA_OPTIONS = "-Xmx512m -XX:+UseSerialGC " + System.getProperty("node.options", "");

    private static final Duration START_PATIENCE = Duration.ofMinutes(2);
    private static final Set<Integer> PORTS_GIVEN = ConcurrentHashMap.newKeySet();

    private final Path folder;
    private final @Nullable NodeProcess origin;
    private int nfsPort = freePort();
    private final int peeringPort = freePort();
    private final int smbPort = freePort();
    private final List<String> flags = new ArrayList<>();
    private final List<String> firstFlags = new ArrayList<>();
    private final Map<String, String> environment = new HashMap<>();
    private String host = "127.0.0.1";
    private boolean smb;
    private @Nullable String size = "1Gi";
    private String javaOptions = JAVA_OPTIONS;
    private volatile @Nullable Child child;

    private NodeProcess(Path folder, @Nullable NodeProcess origin) {
        this.folder = folder;
        this.origin = origin;
    }

    /** {@code folder} will hold the data folder, the log and temporary files. */
    public static NodeProcess origin(Path folder) {
        return new NodeProcess(folder, null);
    }

    /** It enrols, under its folder's name, when it first starts. */
    public static NodeProcess cache(Path folder, NodeProcess origin) {
        return new NodeProcess(folder, origin);
    }

    /** Enrols with this offer, which the replicas of one cache share. An origin becomes a mirror by it. */
    public NodeProcess offer(String text) {
        try {
            Files.writeString(Files.createDirectories(folder).resolve("offer"), text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return this;
    }

    /** Where NFS listens. */
    public NodeProcess host(String host) {
        this.host = host;
        return this;
    }

    public NodeProcess nfsPort(int port) {
        nfsPort = port;
        return this;
    }

    /** With null, the node starts with the size that it last had. */
    public NodeProcess size(@Nullable String size) {
        this.size = size;
        return this;
    }

    /** Replaces the default, a heap of 512 MiB. */
    public NodeProcess javaOptions(String options) {
        javaOptions = options;
        return this;
    }

    public NodeProcess environment(Map<String, String> variables) {
        environment.putAll(variables);
        return this;
    }

    /** More flags, for every start. */
    public NodeProcess flags(String... more) {
        flags.addAll(List.of(more));
        return this;
    }

    public NodeProcess smb() {
        smb = true;
        return this;
    }

    /** Starts in write-back. A later change of mode outlives restarts. */
    public NodeProcess writeback() {
        firstFlags.add("--writeback");
        return this;
    }

    public NodeProcess via(Link link) {
        return flags("--origin", Addresses.format(link.address()));
    }

    /** Starts the process, or starts it again, and waits until it serves. */
    public NodeProcess start() {
        return launch().awaitServing();
    }

    /** Starts the process and does not wait, so that several can start at once. */
    public NodeProcess launch() {
        if (isAlive()) {
            throw new IllegalStateException("the node in " + folder + " is running");
        }
        var arguments = new ArrayList<>(List.of(
                origin == null ? "origin" : "cache",
                "--data",
                data().toString(),
                "--nfs",
                Addresses.format(nfsAddress())));
        if (size != null) {
            arguments.addAll(List.of("--size", size));
        }
        Path temporary = folder.resolve("tmp");
        try {
            Files.createDirectories(temporary);
            arguments.addAll(
                    origin == null
                            ? List.of("--peering", Addresses.format(peeringAddress()))
                            : List.of("--offer-file", offerFrom(origin).toString()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        if (origin == null && Files.exists(folder.resolve("offer"))) {
            arguments.addAll(
                    List.of("--mirror-offer-file", folder.resolve("offer").toString()));
        }
        if (smb) {
            arguments.addAll(List.of("--smb", Addresses.format(smbAddress())));
        }
        arguments.addAll(flags);
        arguments.addAll(firstFlags);
        firstFlags.clear();
        ProcessBuilder builder = Checkout.flexcache(arguments);
        builder.environment().put("JAVA_OPTS", javaOptions + " -Djava.io.tmpdir=" + temporary);
        builder.environment().putAll(environment);
        child = new Child(builder, folder.resolve("node.log"));
        return this;
    }

    private Path offerFrom(NodeProcess issuer) throws IOException {
        Path file = folder.resolve("offer");
        if (!Files.exists(file)) {
            Files.writeString(
                    file,
                    issuer.admin()
                            .offer(new OfferRequest(String.valueOf(folder.getFileName()), null, null))
                            .text());
        }
        return file;
    }

    public NodeProcess awaitServing() {
        Waiting.until(START_PATIENCE, this::serves, () -> "the node did not start:\n" + log());
        return this;
    }

    private boolean serves() {
        if (!isAlive()) {
            throw new IllegalStateException("the node exited:\n" + log());
        }
        try {
            admin().node();
            return true;
        } catch (UserError _) {
            return false;
        }
    }

    /** kill -9. */
    public void kill() {
        running().kill();
    }

    /** SIGTERM, without waiting for the node to stop. */
    public void terminate() {
        running().terminate();
    }

    /** SIGTERM. */
    public void stop() {
        running().stop();
    }

    /** Sends a signal by its name, such as STOP or CONT. */
    public void signal(String name) {
        var _ = Run.of(new ProcessBuilder("sh", "-c", "kill -s \"$0\" \"$1\"", name, Long.toString(pid())), "")
                .output();
    }

    /** Kills it, and deletes its data folder. */
    public void loseDisk() {
        close();
        try (Stream<Path> files = Files.walk(data())) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    boolean wasLaunched() {
        return child != null;
    }

    public NodeProcess killAndRestart() {
        kill();
        return start();
    }

    public boolean isAlive() {
        return child != null && child.exitStatus().isEmpty();
    }

    public long pid() {
        return running().pid();
    }

    public Path data() {
        return folder.resolve("data");
    }

    public InetSocketAddress nfsAddress() {
        return new InetSocketAddress(host, nfsPort);
    }

    public InetSocketAddress smbAddress() {
        return new InetSocketAddress(host, smbPort);
    }

    public InetSocketAddress peeringAddress() {
        return new InetSocketAddress(InetAddress.getLoopbackAddress(), peeringPort);
    }

    /** Status, flush, settings and the rest. It is good until the next restart. */
    public AdminClient admin() {
        return AdminClient.of(data());
    }

    /** The value of a series, which is named with its labels as /q/metrics has it; zero if it has none yet. */
    public double metric(String series) {
        try {
            return new DirectTransport(AdminFile.read(data()).address(), "")
                    .send("/q/metrics", null, START_PATIENCE)
                    .body()
                    .lines()
                    .filter(line -> line.startsWith(series + " "))
                    .mapToDouble(line -> Double.parseDouble(line.substring(series.length())))
                    .sum();
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException("cannot read the metrics of the node in " + folder, e);
        }
    }

    /** What the latest run has logged. */
    public String log() {
        return running().output();
    }

    private Child running() {
        return requireNonNull(child, "the node has not been started");
    }

    @Override
    public void close() {
        if (child != null) {
            child.kill();
        }
    }

    /** Below the ephemeral range, so that no outgoing connection takes it while the node is down. */
    static int freePort() {
        while (true) {
            int port = ThreadLocalRandom.current().nextInt(12_000, 32_000);
            if (PORTS_GIVEN.add(port)) {
                try (var probe = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
                    return probe.getLocalPort();
                } catch (IOException _) {
                    // It is taken; try another.
                }
            }
        }
    }
}
