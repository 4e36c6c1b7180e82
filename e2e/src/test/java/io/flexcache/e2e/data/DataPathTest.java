package io.flexcache.e2e.data;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Waiting;
import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** One origin and two write-back caches, which the tests share and restart. */
@Timeout(180)
class DataPathTest {
    private static final int PIECE = 64 << 10;

    private static NodeProcess origin;
    private static NodeProcess east;
    private static NodeProcess west;
    private static Link eastLink;

    @TempDir
    static Path folder;

    @BeforeAll
    static void start() {
        origin = NodeProcess.origin(folder.resolve("origin")).size("2Gi").start();
        eastLink = Link.to(origin.peeringAddress()).roundTrip(Duration.ofMillis(10));
        east = NodeProcess.cache(folder.resolve("east"), origin)
                .via(eastLink)
                .size("256Mi")
                .writeback()
                .launch();
        west = NodeProcess.cache(folder.resolve("west"), origin)
                .size("64Mi")
                .writeback()
                .start();
        east.awaitServing();
    }

    @AfterAll
    static void stop() {
        Stream.of(east, west, origin).filter(Objects::nonNull).forEach(NodeProcess::close);
        eastLink.close();
    }

    @AfterEach
    void nothingWentWrong() {
        eastLink.restore();
        Stream.of(east, west, origin).forEach(node -> assertThat(node.log()).doesNotContain("Unexpected fault"));
    }

    private static NfsClient mount(NodeProcess node) {
        return NfsClient.mount(node.nfsAddress(), NfsClient.Options.HARD);
    }

    private static void assertHolds(NodeProcess node, String path, int pieces) {
        try (NfsClient client = mount(node)) {
            Pieces.assertHolds(client, client.lookup(path), pieces, PIECE);
        }
    }

    @Test
    void eachSiteSeesWhatAnotherHasJustWritten() {
        try (NfsClient a = mount(east);
                NfsClient b = mount(west);
                NfsClient c = mount(origin)) {
            FileHandle file = a.create(a.root(), "shared");
            List<NfsClient> sites = List.of(a, b, c);
            long recalls = origin.admin().originStatus().recalls();
            for (int turn = 0; turn < 30; turn++) {
                sites.get(turn % 3).write(file, (long) turn * PIECE, Pieces.of(turn, PIECE));
                Pieces.assertHolds(sites.get((turn + 1 + turn / 3 % 2) % 3), file, turn + 1, PIECE);
            }
            assertThat(origin.admin().originStatus().recalls() - recalls).isGreaterThanOrEqualTo(20);
        }
    }

    private static void writeWhileCutOff(String name) {
        try (NfsClient client = mount(east)) {
            FileHandle directory = client.mkdir(client.root(), name);
            eastLink.freeze();
            FileHandle file = client.create(directory, "f");
            IntStream.range(0, 100).forEach(piece -> client.write(file, (long) piece * PIECE, Pieces.of(piece, PIECE)));
        }
        assertThat(east.admin().cacheStatus().dirtyBytes()).isGreaterThanOrEqualTo(100L * PIECE);
    }

    @Test
    void dirtyDataSurvivesKillingTheCache() {
        writeWhileCutOff("cache-killed");
        east.kill();
        eastLink.cut();
        east.start();
        assertThat(east.admin().cacheStatus().dirtyBytes()).isGreaterThanOrEqualTo(100L * PIECE);
        eastLink.restore();
        assertHolds(west, "cache-killed/f", 100);
    }

    @Test
    void dirtyDataSurvivesKillingTheOriginInMidFlush() {
        writeWhileCutOff("origin-killed");
        long dirty = east.admin().cacheStatus().dirtyBytes();
        eastLink.megabitsPerSecond(10).restore();
        Waiting.until(Duration.ofMinutes(1), () -> east.admin().cacheStatus().dirtyBytes() < dirty, east::log);
        origin.kill();
        assertThat(east.admin().cacheStatus().dirtyBytes()).isPositive();
        eastLink.megabitsPerSecond(0);
        origin.start();
        east.admin().flush();
        assertThat(east.admin().cacheStatus().writeDelegations()).isZero();
        assertHolds(origin, "origin-killed/f", 100);
    }

    @Test
    void theModeChangesWhileClientsWrite() throws Exception {
        var stop = new AtomicBoolean();
        var total = new AtomicInteger();
        try (ExecutorService writers = Executors.newFixedThreadPool(3);
                NfsClient client = mount(east)) {
            FileHandle directory = client.mkdir(client.root(), "modes");
            List<Future<Integer>> counts = IntStream.range(0, 3)
                    .mapToObj(writer -> writers.submit(() -> {
                        FileHandle file = client.create(directory, "f" + writer);
                        int piece = 0;
                        for (; !stop.get(); piece++) {
                            client.write(file, (long) piece * PIECE, Pieces.of(piece, PIECE));
                            total.incrementAndGet();
                            Thread.sleep(10);
                        }
                        return piece;
                    }))
                    .toList();
            try {
                for (int change = 0; change < 6; change++) {
                    boolean writeback = change % 2 == 1;
                    east.admin().set(Map.of("writeback", String.valueOf(writeback)));
                    int goal = total.get() + 30;
                    Waiting.until(
                            Duration.ofMinutes(1),
                            () -> total.get() >= goal
                                    && east.admin().cacheStatus().writeDelegations() > 0 == writeback,
                            () -> east.admin().cacheStatus().toString());
                }
            } finally {
                stop.set(true);
            }
            for (int writer = 0; writer < 3; writer++) {
                assertHolds(west, "modes/f" + writer, counts.get(writer).get());
            }
        }
    }

    @Test
    void aFileThreeTimesTheCachesSizeIsWrittenAndReadThroughIt() {
        try (NfsClient client = mount(west)) {
            FileHandle file = client.create(client.root(), "large");
            Pieces.write(client, file, 192, 1 << 20);
            Pieces.assertHolds(client, file, 192, 1 << 20);
        }
        assertThat(bytesIn(west.data().toFile())).isLessThanOrEqualTo(64L << 20);
    }

    private static long bytesIn(File file) {
        var children = file.listFiles();
        return children == null
                ? file.length()
                : Arrays.stream(children).mapToLong(DataPathTest::bytesIn).sum();
    }

    @Test
    void aCacheFetchesOnlyWhatIsRead() {
        try (NfsClient writer = mount(origin);
                NfsClient reader = mount(east)) {
            FileHandle file = writer.create(writer.root(), "mostly-unread");
            Pieces.write(writer, file, 256, PIECE);
            long before = eastLink.bytesFromTarget();
            for (int again = 0; again < 3; again++) {
                assertThat(reader.read(file, 100L * PIECE, PIECE)).isEqualTo(Pieces.of(100, PIECE));
                assertThat(reader.read(file, 200L * PIECE, PIECE)).isEqualTo(Pieces.of(200, PIECE));
            }
            assertThat(eastLink.bytesFromTarget() - before).isBetween(2L * PIECE, 3L * PIECE);
        }
    }
}
