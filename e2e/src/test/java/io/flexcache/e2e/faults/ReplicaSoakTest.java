package io.flexcache.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.OfferRequest;
import io.flexcache.e2e.data.Pieces;
import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Replicas;
import io.flexcache.e2e.node.Run;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/**
 * Strikes one replica of three, round after round, while clients at every replica and at another site read and write. Half of
 * the rounds strike an origin and half a write-back cache. {@code -Dsoak.rounds=N} sets how many there are in all.
 */
@Tag("soak")
@Execution(ExecutionMode.CONCURRENT)
class ReplicaSoakTest {
    private static final int ROUNDS = Integer.getInteger("soak.rounds", 200) / 2;
    private static final List<String> FAULTS =
            List.of("kill", "power cut", "partition", "pause", "wiped disk", "planned stop");

    @TempDir
    Path folder;

    private Path library;

    @BeforeEach
    void compile() {
        library = SyncedFiles.compileReporter(folder);
    }

    @Test
    void anOriginLosesNothingAndStaysLinearizable() throws Exception {
        try (var origin = new Replicas(folder, 3, at -> struck(NodeProcess.origin(at), at))
                        .linked()
                        .start();
                NodeProcess cache = small(NodeProcess.cache(folder.resolve("cache"), origin.leader()))
                        .via(origin.peering())
                        .writeback()
                        .start()) {
            soak("origin", origin, cache, new Random(1));
        }
    }

    @Test
    void aWriteBackCacheLosesNothingAndStaysLinearizable() throws Exception {
        try (NodeProcess origin =
                        small(NodeProcess.origin(folder.resolve("origin"))).start();
                Link link = Link.to(origin.peeringAddress()).roundTrip(Duration.ofMillis(20))) {
            String offer =
                    origin.admin().offer(new OfferRequest("edge", null, null)).text();
            try (var cache = new Replicas(
                            folder,
                            3,
                            at -> struck(NodeProcess.cache(at, origin), at)
                                    .offer(offer)
                                    .via(link)
                                    .flags("--writeback"))
                    .linked()
                    .start()) {
                soak("cache", cache, origin, new Random(2));
            }
        }
    }

    /** Small, so that compaction runs all the time. */
    private static NodeProcess small(NodeProcess node) {
        return node.size("64Mi").javaOptions("-Xmx256m -XX:+UseSerialGC -XX:TieredStopAtLevel=1");
    }

    private NodeProcess struck(NodeProcess node, Path at) {
        return small(node).environment(SyncedFiles.reportingTo(library, at.resolve("socket")));
    }

    private void soak(String what, Replicas group, NodeProcess otherSite, Random random) throws Exception {
        var registers = new Registers(group.nfsAddress());
        List<InetSocketAddress> servers = Stream.concat(group.all().stream(), Stream.of(otherSite))
                .map(NodeProcess::nfsAddress)
                .toList();
        Map<String, Integer> faults = new TreeMap<>();
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            List<Future<Integer>> clients = IntStream.range(0, servers.size())
                    .mapToObj(number -> threads.submit(() -> registers.work(servers.get(number), number)))
                    .toList();
            try {
                for (int round = 1; round <= ROUNDS; round++) {
                    NodeProcess leader = group.leader();
                    NodeProcess victim = random.nextInt(3) > 0
                            ? leader
                            : group.allBut(leader).get(random.nextInt(2));
                    String fault = FAULTS.get(random.nextInt(FAULTS.size()));
                    System.out.printf(
                            "%s %s, round %d: %s of %s, while %s leads%n",
                            Instant.now(), what, round, fault, group.nameOf(victim), group.nameOf(leader));
                    faults.merge(fault, 1, Integer::sum);
                    strike(fault, group, victim, random);
                    group.start();
                    registers.readAllAt(group.leader().nfsAddress());
                    for (Future<Integer> client : clients) {
                        assertThat(client.isDone() ? client.get() : null)
                                .as("a client that has ended")
                                .isNull();
                    }
                }
            } finally {
                registers.end();
            }
            for (Future<Integer> client : clients) {
                assertThat(client.get()).as("a client's answered requests").isGreaterThan(ROUNDS);
            }
        }
        for (NodeProcess node : group.all()) {
            registers.readAllAt(group.handOverTo(node).nfsAddress());
            assertThat(node.data().resolveSibling("node.log"))
                    .content()
                    .doesNotContain("Unexpected fault", "damaged data", "differed");
        }
        registers.readAllAt(otherSite.nfsAddress());
        System.out.printf("%d rounds on the %s, %s: %s%n", ROUNDS, what, faults, registers.assertLinearizable());
        group.all().forEach(NodeProcess::close);
        for (NodeProcess node : group.all()) {
            assertThat(Run.flexcache("check", "--data", node.data()).output()).contains("problems: 0");
        }
    }

    /** Some faults end before the others notice, and some after they have gone on. */
    private static void strike(String fault, Replicas group, NodeProcess victim, Random random)
            throws IOException, InterruptedException {
        Duration length = Duration.ofMillis(random.nextInt(9000));
        switch (fault) {
            case "kill" -> victim.kill();
            case "power cut" -> cutPower(victim, length.dividedBy(2));
            case "wiped disk" -> victim.loseDisk();
            case "planned stop" -> victim.stop();
            case "pause" -> {
                victim.signal("STOP");
                Thread.sleep(length);
                victim.signal("CONT");
            }
            default -> {
                group.linksOf(victim).forEach(random.nextBoolean() ? Link::cut : Link::freeze);
                Thread.sleep(length);
                group.linksOf(victim).forEach(Link::restore);
            }
        }
    }

    /** Of what it writes in that time, it keeps only what it has synced. */
    private static void cutPower(NodeProcess victim, Duration after) throws IOException, InterruptedException {
        Path socket = victim.data().resolveSibling("socket");
        victim.signal("STOP");
        SyncedFiles.Image left;
        try (var synced = new SyncedFiles(victim.data(), socket, _ -> {})) {
            victim.signal("CONT");
            Thread.sleep(after);
            synced.check();
            victim.kill();
            left = synced.image(socket);
        }
        victim.loseDisk();
        left.restore(victim.data());
    }

    @Test
    @Execution(ExecutionMode.SAME_THREAD)
    void aGibibyteOfDirtyDataOutlivesTheDiskOfTheCachesLeader() {
        int pieceBytes = 1 << 20;
        int pieces = 1024;
        try (NodeProcess origin = NodeProcess.origin(folder.resolve("origin"))
                        .size("32Gi")
                        .start();
                Link link = Link.to(origin.peeringAddress())) {
            String offer =
                    origin.admin().offer(new OfferRequest("edge", null, null)).text();
            FileHandle file;
            try (var cache = new Replicas(
                                    folder,
                                    3,
                                    at -> NodeProcess.cache(at, origin)
                                            .size("8Gi")
                                            .offer(offer)
                                            .via(link)
                                            .flags("--writeback"))
                            .start();
                    NfsClient client = NfsClient.mount(cache.leader().nfsAddress())) {
                NodeProcess first = cache.leader();
                file = client.create(client.root(), "large");
                client.write(file, 0, Pieces.of(0, pieceBytes));
                link.cut();
                Pieces.write(client, file, pieces, pieceBytes);
                assertThat(first.admin().cacheStatus().dirtyBytes()).isGreaterThanOrEqualTo(1L << 30);

                first.loseDisk();
                link.restore();
                cache.start().leader().admin().flush();
            }
            try (NfsClient client = NfsClient.mount(origin.nfsAddress())) {
                Pieces.assertHolds(client, file, pieces, pieceBytes);
            }
        }
    }
}
