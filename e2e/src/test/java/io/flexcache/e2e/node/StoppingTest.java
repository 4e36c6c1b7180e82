package io.flexcache.e2e.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.flexcache.admin.api.OriginStatus;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.client.DirectTransport;
import io.flexcache.admin.folder.AdminFile;
import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.node.settings.SettingsFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real nodes that are sent SIGTERM. Their timeouts are far past the tests' patience, unless a test is about one. */
class StoppingTest {
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static final Map<String, String> AS_IN_A_POD =
            Map.of("FLEXCACHE_STOP_TIMEOUT", "10m", "FLEXCACHE_AWAIT_CLIENTS", "true");

    @TempDir
    Path folder;

    /** Six minutes' worth under the cap. */
    private final byte[] data = new byte[24 << 20];

    private NodeProcess origin;
    private NodeProcess cache;

    @BeforeEach
    void startOrigin() {
        new Random(1).nextBytes(data);
        origin = NodeProcess.origin(folder.resolve("origin"))
                .environment(AS_IN_A_POD)
                .start();
        cache = NodeProcess.cache(folder.resolve("cache"), origin).writeback();
    }

    @AfterEach
    void killNodes() {
        cache.close();
        origin.close();
    }

    private void startCacheWithDirtyData() {
        cache.flags("--set", "maxWanBytesPerSecond=64Ki").start();
        await().atMost(PATIENCE).until(() -> cache.admin().cacheStatus().connected());
        try (NfsClient nfs = NfsClient.mount(cache.nfsAddress())) {
            nfs.write(nfs.create(nfs.root(), "dirty"), 0, data);
        }
        assertThat(cache.admin().cacheStatus().dirtyBytes()).isGreaterThan(data.length / 2);
    }

    private void assertOriginHas(String name, byte[] content) {
        try (NfsClient nfs = NfsClient.mount(origin.nfsAddress())) {
            assertThat(Arrays.mismatch(nfs.readAll(nfs.lookup("/" + name)), content))
                    .isEqualTo(-1);
        }
    }

    private static void awaitExit(NodeProcess node) {
        Waiting.until(PATIENCE, () -> !node.isAlive(), () -> "the node did not stop:\n" + node.log());
        assertThat(node.log()).doesNotContain("Exception", "did not close");
    }

    /** It holds for longer than the second that a node without clients stays up. */
    private static void assertKeepsWaiting(NodeProcess node, String sentence) {
        await().atMost(PATIENCE)
                .during(Duration.ofSeconds(2))
                .untilAsserted(() -> assertThat(node.admin().node().stopping()).isEqualTo(sentence));
    }

    private static int httpStatus(NodeProcess node, String token, String path, String body) throws Exception {
        return new DirectTransport(node.admin().node().adminAddress(), token)
                .send(path, body, PATIENCE)
                .status();
    }

    @Test
    void dirtyDataArrivesPastTheCapAndTheCacheComesBackWithItsSettings() {
        cache.flags("--stop-timeout", "10m");
        startCacheWithDirtyData();

        cache.terminate();
        awaitExit(cache);

        OriginStatus.Cache gone = origin.admin().originStatus().caches().getFirst();
        assertThat(gone.writeDelegations()).isZero();
        assertThat(gone.readDelegations()).isZero();
        assertOriginHas("dirty", data);
        assertThat(cache.log()).doesNotContain("WARN");
        assertThat(SettingsFile.stored(cache.data(), Role.CACHE).asMap())
                .containsEntry("writeback", "true")
                .containsEntry("maxWanBytesPerSecond", "64Ki");
        cache.start();
        await().atMost(PATIENCE).until(() -> cache.admin().cacheStatus().writebackActive());
    }

    @Test
    void withoutItsOriginACacheGivesUpAndLosesNothing() {
        cache.environment(AS_IN_A_POD);
        startCacheWithDirtyData();
        origin.kill();

        cache.terminate();
        awaitExit(cache);

        assertThat(cache.log())
                .containsPattern(
                        "Stopping with 2\\d MiB in \\d+ changes that the origin lacks.*Cannot reach the origin");
        origin.start();
        cache.start().admin().set(Map.of("maxWanBytesPerSecond", "0"));
        assertOriginHas("dirty", data);
    }

    @Test
    void everythingStoppedAtOnceServesItsClientUntilItUnmountsAndThenEndsWithTheDataAtTheOrigin() throws Exception {
        cache.environment(AS_IN_A_POD);
        startCacheWithDirtyData();
        byte[] late = "written while stopping".getBytes(StandardCharsets.UTF_8);

        try (NfsClient nfs = NfsClient.mount(cache.nfsAddress())) {
            nfs.getattr(nfs.root());
            assertThat(cache.admin().node().stopping()).isNull();
            origin.terminate();
            cache.terminate();
            assertKeepsWaiting(cache, "Waiting for 1 NFS connection to close.");
            assertKeepsWaiting(origin, "Waiting for 1 cache connection to close.");

            nfs.write(nfs.create(nfs.root(), "late"), 0, late);
            assertThat(cache.admin().cacheStatus().writeDelegations()).isZero();
            for (String probe : List.of("/q/health/ready", "/q/health/live", "/q/metrics")) {
                assertThat(httpStatus(cache, "", probe, null)).as(probe).isEqualTo(200);
            }
            assertThat(Run.flexcache("status", "--data", cache.data()).output())
                    .containsPattern("Stopping +Waiting for 1 NFS connection");
        }
        awaitExit(cache);
        awaitExit(origin);

        origin.start();
        assertOriginHas("dirty", data);
        assertOriginHas("late", late);
    }

    @Test
    void onlyAProperReleaseEndsTheWaitAndItMayComeJustBeforeTheSignal() throws Exception {
        cache.environment(AS_IN_A_POD);
        startCacheWithDirtyData();
        try (NfsClient nfs = NfsClient.mount(cache.nfsAddress())) {
            nfs.getattr(nfs.root());
            cache.terminate();
            String token = AdminFile.read(cache.data()).token();
            assertThat(httpStatus(cache, "", "/v1/stop/release", "{\"comesBack\": true}"))
                    .isEqualTo(401);
            assertThat(httpStatus(cache, token, "/v1/stop/release", "{}")).isEqualTo(400);
            assertKeepsWaiting(cache, "Waiting for 1 NFS connection to close.");

            cache.admin().release(false);
            awaitExit(cache);
        }
        assertOriginHas("dirty", data);

        try (NfsClient nfs = NfsClient.mount(origin.nfsAddress())) {
            nfs.getattr(nfs.root());
            origin.admin().release(true);
            origin.terminate();
            awaitExit(origin);
        }
    }

    @Test
    void timeoutEndsAFlushAndAWaitThatWouldGoOnAndLosesNothing() {
        try (Link link = Link.to(origin.peeringAddress()).megabitsPerSecond(1)) {
            cache.via(link).environment(AS_IN_A_POD).flags("--stop-timeout", "3s");
            startCacheWithDirtyData();
            try (NfsClient nfs = NfsClient.mount(cache.nfsAddress())) {
                nfs.getattr(nfs.root());
                cache.terminate();
                awaitExit(cache);
            }
            assertThat(cache.log())
                    .containsPattern("timeout of 3s cuts this short: Flushing .* Waiting for 1 NFS connection")
                    .contains("that the origin lacks");

            link.megabitsPerSecond(0);
            cache.start().admin().set(Map.of("maxWanBytesPerSecond", "0"));
            assertOriginHas("dirty", data);
        }
    }
}
