package io.flexcache.e2e.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.flexcache.admin.api.Quota;
import io.flexcache.admin.client.DirectTransport;
import io.flexcache.admin.settings.QuotaRules;
import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a scrape of real nodes shows of quotas, limits and a lost cache. */
class MetricsTest {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private static NodeProcess origin;
    private static NodeProcess cache;
    private static Link link;

    @BeforeAll
    static void start(@TempDir Path folder) {
        origin = NodeProcess.origin(folder.resolve("origin")).start();
        link = Link.to(origin.peeringAddress());
        cache = NodeProcess.cache(folder.resolve("edge"), origin)
                .via(link)
                .writeback()
                .start();
    }

    @AfterAll
    static void stop() {
        cache.close();
        origin.close();
        link.close();
    }

    /** By name and labels, without the prefix. */
    private static Map<String, Double> scrape(NodeProcess node) throws Exception {
        return new DirectTransport(node.admin().node().adminAddress(), "")
                .send("/q/metrics", null, PATIENCE)
                .body()
                .lines()
                .filter(line -> line.startsWith("flexcache_"))
                .collect(Collectors.toMap(
                        line -> line.substring("flexcache_".length(), line.lastIndexOf(' ')),
                        line -> Double.valueOf(line.substring(line.lastIndexOf(' ') + 1))));
    }

    private static void awaitFigure(NodeProcess node, String series, Predicate<Double> wanted) {
        await().atMost(PATIENCE)
                .untilAsserted(() -> assertThat(scrape(node).get(series))
                        .as(series)
                        .isNotNull()
                        .matches(wanted));
    }

    private static void setQuota(Quota... rules) {
        origin.admin().set(Map.of("quotas", QuotaRules.toJson(List.of(rules)).toString()));
    }

    @Test
    void quotaSeriesComeAndGoWithTheirRulesAndAFoldersNameStaysText() throws Exception {
        String name = "a\"} 1 \\ b";
        String labels = "{kind=\"folder\",subject=\"a\\\"} 1 \\\\ b\"}";
        try (NfsClient nfs = NfsClient.mount(origin.nfsAddress())) {
            nfs.write(nfs.create(nfs.mkdir(nfs.root(), name), "file"), 0, new byte[1 << 20]);
        }

        setQuota(new Quota(Quota.Kind.FOLDER, name, 8L << 20, null));
        awaitFigure(origin, "quota_used_bytes" + labels, used -> used == 1 << 20);
        assertThat(scrape(origin))
                .containsEntry("quota_limit_bytes" + labels, (double) (8 << 20))
                .containsEntry("quota_used_files" + labels, (double)
                        origin.admin().quotas().getFirst().usedFiles())
                .containsEntry("quota_reached" + labels, 0.0)
                .doesNotContainKey("quota_limit_files" + labels);

        setQuota(new Quota(Quota.Kind.FOLDER, name, null, 1L));
        awaitFigure(origin, "quota_reached" + labels, reached -> reached == 1);
        assertThat(scrape(origin))
                .containsEntry("quota_limit_files" + labels, 1.0)
                .doesNotContainKey("quota_limit_bytes" + labels);

        setQuota();
        assertThat(scrape(origin).keySet()).noneMatch(series -> series.startsWith("quota_"));
    }

    @ParameterizedTest
    @CsvSource({
        "true, operations, maxOperationsPerSecond, 1",
        "true, bytes, maxBytesPerSecond, 65536",
        "false, operations, maxOperationsPerSecond, 1",
        "false, bytes, maxBytesPerSecond, 65536",
        "false, wan, maxWanBytesPerSecond, 65536"
    })
    void limitShowsWhatItHoldsBackUntilItIsLifted(boolean atOrigin, String limit, String setting, long rate)
            throws Exception {
        NodeProcess node = atOrigin ? origin : cache;
        String label = "{limit=\"%s\"}".formatted(limit);
        assertThat(scrape(node))
                .containsEntry("qos_limit_per_second" + label, 0.0)
                .containsEntry("qos_delayed_requests_total" + label, 0.0);

        try (NfsClient nfs = NfsClient.mount(node.nfsAddress())) {
            FileHandle file = nfs.create(nfs.root(), limit + atOrigin);
            node.admin().set(Map.of(setting, Long.toString(rate)));
            var writing = CompletableFuture.runAsync(
                    () -> IntStream.range(0, 64).forEach(piece -> nfs.write(file, piece << 18, new byte[1 << 18])),
                    Thread::startVirtualThread);

            awaitFigure(node, "qos_waiting_requests" + label, waiting -> waiting > 0);
            assertThat(scrape(node)).containsEntry("qos_limit_per_second" + label, (double) rate);
            node.admin().set(Map.of(setting, "0"));
            writing.get();
        }

        awaitFigure(node, "qos_waiting_requests" + label, waiting -> waiting == 0);
        assertThat(scrape(node).get("qos_delayed_requests_total" + label)).isPositive();
        assertThat(scrape(node).get("qos_delay_seconds_total" + label)).isPositive();
    }

    @Test
    void lostCacheHasNoRoundTripAndTheOriginSaysWhoWaitsForIt() throws Exception {
        try (NfsClient writer = NfsClient.mount(cache.nfsAddress());
                NfsClient reader = NfsClient.mount(origin.nfsAddress())) {
            FileHandle file = writer.create(writer.root(), "held");
            writer.write(file, 0, new byte[1]);
            awaitFigure(cache, "cache_round_trip_seconds", seconds -> seconds > 0);
            link.cut();
            var waiting = CompletableFuture.supplyAsync(() -> reader.readAll(file), Thread::startVirtualThread);

            awaitFigure(origin, "origin_blocked_files", files -> files == 1);
            awaitFigure(cache, "cache_round_trip_seconds", seconds -> seconds.isNaN());
            assertThat(Run.flexcache("status", "--data", origin.data()).output())
                    .contains("wait for 1 file held by cache \"edge\"");
            assertThat(Run.flexcache("status", "--data", cache.data()).output()).containsPattern("Round trip +unknown");

            link.restore();
            assertThat(waiting.get()).hasSize(1);
            awaitFigure(origin, "origin_blocked_files", files -> files == 0);
        } finally {
            link.restore();
        }
    }
}
