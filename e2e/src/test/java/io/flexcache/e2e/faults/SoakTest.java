package io.flexcache.e2e.faults;

import static io.flexcache.e2e.faults.Registers.check;
import static io.flexcache.e2e.faults.Registers.line;
import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.node.NodeProcess;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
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
            var registers = new Registers(origin.nfsAddress());
            List<Future<Integer>> clients = IntStream.range(0, 9)
                    .mapToObj(number -> threads.submit(
                            () -> registers.work(nodes.get(number % 3).nfsAddress(), number)))
                    .toList();
            Map<String, Integer> faults;
            try {
                faults = strike(nodes, List.of(eastLink, westLink));
            } finally {
                registers.end();
            }
            for (Future<Integer> client : clients) {
                assertThat(client.get()).as("a client's answered requests").isGreaterThan(10);
            }
            for (NodeProcess node : nodes) {
                registers.readAllAt(node.nfsAddress());
                assertThat(node.log()).doesNotContain("Unexpected fault");
            }
            List.of(east, west).forEach(cache -> cache.admin().flush());
            System.out.println("Soaked for " + LENGTH.toMinutes() + " minutes under " + faults + ": "
                    + registers.assertLinearizable());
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
}
