package io.flexcache.e2e.cluster;

import static io.flexcache.e2e.cluster.ImitatedSite.ORIGIN;
import static io.flexcache.e2e.cluster.ImitatedSite.VOLUME;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;

/** The real operator, with the chart's JVM options. The nodes are imitated, since no one machine runs 500. */
@Tag("cluster")
@Isolated
class ScaleTest {
    private static final int ORIGINS = 100;
    private static final int CACHES_EACH = 4;
    private static final int RESOURCES = ORIGINS * (1 + CACHES_EACH);

    @Test
    void oneOperatorHolds500ResourcesWithin512MiBAndThenWritesNothing(@TempDir Path folder) throws IOException {
        try (var site = new ImitatedSite(folder)) {
            IntStream.range(0, ORIGINS).forEach(i -> site.create(ORIGIN, "team" + i, "o", ""));
            IntStream.range(0, ORIGINS).forEach(i -> site.reaches(ORIGIN, "team" + i, "o", "Ready", "True"));
            eachCache((namespace, name) -> site.create(VOLUME, namespace, name, "origin: {name: o}"));
            eachCache((namespace, name) -> site.reaches(VOLUME, namespace, name, "Ready", "True"));

            awaitRounds(site, 1);
            site.writes.clear();
            awaitRounds(site, 2);
            assertThat(site.writes).isEmpty();

            ProcessHandle operator = ProcessHandle.current()
                    .children()
                    .filter(child -> child.info().commandLine().orElse("").contains(folder.toString()))
                    .findFirst()
                    .orElseThrow();
            long peakMebibytes = Files.readAllLines(Path.of("/proc/" + operator.pid() + "/status")).stream()
                            .filter(line -> line.startsWith("VmHWM"))
                            .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
                            .sum()
                    / 1024;
            System.out.printf(
                    "The operator's peak resident memory with %d resources: %d MiB%n", RESOURCES, peakMebibytes);
            assertThat(peakMebibytes).isBetween(64L, 512L);
            assertThat(site.cluster
                            .get("Pod", "flexcache-system", "flexcache-operator-0")
                            .at("/status/containerStatuses/0/restartCount")
                            .asInt())
                    .isZero();
        }
    }

    private static void eachCache(BiConsumer<String, String> action) {
        IntStream.range(0, ORIGINS * CACHES_EACH)
                .forEach(i -> action.accept("team" + i / CACHES_EACH, "c" + i % CACHES_EACH));
    }

    private static void awaitRounds(ImitatedSite site, int rounds) {
        double before = site.reconciles();
        site.until(rounds + " rounds of reconciles", () -> site.reconciles() >= before + rounds * RESOURCES);
    }
}
