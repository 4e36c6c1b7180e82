package io.flexcache.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.data.Pieces;
import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Run;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Clients at three sites read and write shared registers while nodes are killed and links frozen; Porcupine then checks
 * the history. {@code -Dsoak.minutes=N} sets how long.
 */
@Tag("soak")
class SoakTest {
    private static final Duration LENGTH = Duration.ofMinutes(Integer.getInteger("soak.minutes", 20));
    private static final int FILES = 8;
    private static final int SLOTS = 3;
    private static final int SLOT_BYTES = 40_000;

    private final Queue<String> history = new ConcurrentLinkedQueue<>();
    private final AtomicLong lastValue = new AtomicLong();
    private final long began = System.nanoTime();
    private final List<FileHandle> files = new ArrayList<>();
    private volatile boolean over;

    @TempDir
    Path folder;

    @Test
    void theCheckerRefusesAStaleRead() {
        String write = line("r", true, 1, 1, 2);
        assertThat(check(List.of(write, line("r", false, 1, 3, 4)))).contains("2 operations are linearizable");
        assertThat(check(List.of(write, line("r", false, 0, 3, 4)))).contains("register r: Illegal");
    }

    @Test
    void historyIsLinearizableWhileNodesAreKilledAndLinksFrozen() throws Exception {
        try (NodeProcess origin =
                        node(NodeProcess.origin(folder.resolve("origin"))).start();
                Link eastLink = Link.to(origin.peeringAddress()).roundTrip(Duration.ofMillis(20));
                Link westLink = Link.to(origin.peeringAddress()).roundTrip(Duration.ofMillis(4));
                NodeProcess east = node(NodeProcess.cache(folder.resolve("east"), origin))
                        .via(eastLink)
                        .writeback()
                        .start();
                NodeProcess west = node(NodeProcess.cache(folder.resolve("west"), origin))
                        .via(westLink)
                        .writeback()
                        .start();
                ExecutorService threads = Executors.newCachedThreadPool()) {
            List<NodeProcess> nodes = List.of(origin, east, west);
            try (NfsClient client = NfsClient.mount(origin.nfsAddress())) {
                IntStream.range(0, FILES).forEach(file -> files.add(client.create(client.root(), "f" + file)));
            }
            List<Future<Integer>> clients = IntStream.range(0, 9)
                    .mapToObj(number ->
                            threads.submit(() -> work(nodes.get(number % 3).nfsAddress(), number)))
                    .toList();
            Map<String, Integer> faults;
            try {
                faults = strike(nodes, List.of(eastLink, westLink));
            } finally {
                over = true;
            }
            for (Future<Integer> client : clients) {
                assertThat(client.get()).as("a client's answered requests").isGreaterThan(10);
            }
            for (NodeProcess node : nodes) {
                try (NfsClient client = NfsClient.mount(node.nfsAddress())) {
                    IntStream.range(0, FILES * SLOTS)
                            .forEach(register -> read(client, register / SLOTS, register % SLOTS));
                }
                assertThat(node.log()).doesNotContain("Unexpected fault");
            }
            List.of(east, west).forEach(cache -> cache.admin().flush());
            String verdict = check(history);
            System.out.println("Soaked for " + LENGTH.toMinutes() + " minutes under " + faults + ": " + verdict);
            assertThat(verdict).contains(history.size() + " operations are linearizable");
        }
    }

    /** Small, so that compaction runs all the time. */
    private static NodeProcess node(NodeProcess node) {
        return node.size("64Mi").javaOptions("-Xmx256m -XX:+UseSerialGC -XX:TieredStopAtLevel=1");
    }

    private static Map<String, Integer> strike(List<NodeProcess> nodes, List<Link> links) throws InterruptedException {
        var random = new Random(1);
        Map<String, Integer> faults = new TreeMap<>();
        for (long end = System.nanoTime() + LENGTH.toNanos(); System.nanoTime() - end < 0; ) {
            Thread.sleep(3000 + random.nextInt(10_000));
            String fault =
                    List.of("kill", "kill", "freeze", "cut", "mode change").get(random.nextInt(5));
            faults.merge(fault, 1, Integer::sum);
            Link link = links.get(random.nextInt(2));
            switch (fault) {
                case "kill" -> {
                    NodeProcess node = nodes.get(random.nextInt(3));
                    assertThat(node.log()).doesNotContain("Unexpected fault");
                    node.killAndRestart();
                }
                case "mode change" ->
                    nodes.get(1 + random.nextInt(2))
                            .admin()
                            .set(Map.of("writeback", String.valueOf(random.nextInt(3) > 0)));
                default -> {
                    (fault.equals("cut") ? (Runnable) link::cut : (Runnable) link::freeze).run();
                    Thread.sleep(random.nextInt(15_000));
                    link.restore();
                }
            }
        }
        return faults;
    }

    /** A request is never sent again over a new connection, since it may have run. */
    private int work(InetSocketAddress node, int seed) throws InterruptedException {
        var random = new Random(seed);
        int answered = 0;
        while (!over) {
            try (NfsClient client = NfsClient.mount(node)) {
                while (!over) {
                    // Each site has files that it mostly keeps to itself, so that dirty data builds up.
                    int file = random.nextInt(4) == 0 ? random.nextInt(FILES) : seed % 3 * 2 + random.nextInt(2);
                    if (random.nextBoolean()) {
                        write(client, file, random.nextInt(SLOTS));
                    } else {
                        read(client, file, random.nextInt(SLOTS));
                    }
                    answered++;
                    Thread.sleep(random.nextInt(80));
                }
            } catch (UncheckedIOException killed) {
                Thread.sleep(200);
            }
        }
        return answered;
    }

    private void write(NfsClient client, int file, int slot) {
        long value = lastValue.incrementAndGet();
        byte[] data = content(value);
        long start = now();
        long end = 0;
        try {
            client.write(files.get(file), (long) slot * SLOT_BYTES, data);
            end = now();
        } finally {
            history.add(line(file + "/" + slot, true, value, start, end));
        }
    }

    private void read(NfsClient client, int file, int slot) {
        long start = now();
        byte[] data = Arrays.copyOf(client.read(files.get(file), (long) slot * SLOT_BYTES, SLOT_BYTES), SLOT_BYTES);
        long value = ByteBuffer.wrap(data).getLong();
        history.add(line(file + "/" + slot, false, value, start, now()));
        assertThat(Arrays.mismatch(data, content(value))).isEqualTo(-1);
    }

    private static byte[] content(long value) {
        return value == 0
                ? new byte[SLOT_BYTES]
                : ByteBuffer.wrap(Pieces.of((int) value, SLOT_BYTES))
                        .putLong(value)
                        .array();
    }

    private long now() {
        return System.nanoTime() - began + 1;
    }

    private static String line(String register, boolean write, long value, long start, long end) {
        return "{\"register\":\"%s\",\"write\":%b,\"value\":%d,\"start\":%d,\"end\":%d}"
                .formatted(register, write, value, start, end);
    }

    private static String check(Collection<String> lines) {
        Run run = Run.of(
                new ProcessBuilder("go", "run", ".")
                        .directory(Checkout.file("e2e/faults/linearizable").toFile()),
                String.join("\n", lines));
        return run.out() + run.err();
    }
}
