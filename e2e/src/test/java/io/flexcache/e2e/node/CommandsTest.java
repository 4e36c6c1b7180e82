package io.flexcache.e2e.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.admin.client.DirectTransport;
import io.flexcache.admin.client.Transport;
import io.flexcache.admin.text.Addresses;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands as users type them, against real nodes. */
class CommandsTest {
    private static final String ANY_PORT = "127.0.0.1:0";

    @TempDir
    static Path shared;

    @TempDir
    Path own;

    private static NodeProcess origin;
    private static NodeProcess cache;
    private static Link link;

    @BeforeAll
    static void start() throws IOException {
        origin = NodeProcess.origin(shared.resolve("origin")).start();
        link = Link.to(origin.peeringAddress());
        String offer = Run.flexcache("offer", "--data", origin.data(), "--name", "edge")
                .output();
        Files.writeString(
                Files.createDirectories(shared.resolve("edge")).resolve("offer"),
                "\uFEFF  " + offer.strip() + " \r\n\r\n");
        cache = NodeProcess.cache(shared.resolve("edge"), origin).via(link).start();
    }

    @AfterAll
    static void stop() {
        cache.close();
        origin.close();
        link.close();
    }

    private static void assertRefused(Run run, String... causes) {
        assertThat(run.status()).as(run.toString()).isIn(1, 2);
        assertThat(run.out() + run.err())
                .hasLineCount(1)
                .startsWith("flexcache: ")
                .containsAnyOf(causes)
                .doesNotContain("Exception");
    }

    private static Run runOrigin(Path data, String... flags) {
        var arguments = new LinkedHashMap<>(
                Map.of("--data", data.toString(), "--nfs", ANY_PORT, "--peering", ANY_PORT, "--size", "64Mi"));
        for (int i = 0; i < flags.length; i += 2) {
            arguments.put(flags[i], flags[i + 1]);
        }
        return Run.flexcache(
                Stream.concat(Stream.of("origin"), arguments.entrySet().stream().map(Object::toString))
                        .toArray());
    }

    private Run runCache(String offer) throws IOException {
        return Run.flexcache(
                "cache",
                "--data",
                own.resolve("data"),
                "--nfs",
                ANY_PORT,
                "--offer-file",
                Files.writeString(own.resolve("offer"), offer));
    }

    private static JsonNode status(NodeProcess node) {
        return Json.parse(
                Run.flexcache("status", "--data", node.data(), "--json").output());
    }

    private static String open(NodeProcess node, String path, int status) throws Exception {
        Transport.Reply reply =
                new DirectTransport(node.admin().node().adminAddress(), "").send(path, null, Duration.ofSeconds(30));
        assertThat(reply.status()).isEqualTo(status);
        return reply.body();
    }

    private static void awaitWriteback() {
        await().atMost(Duration.ofMinutes(1))
                .until(() -> cache.admin().cacheStatus().writebackActive()
                        && cache.admin().cacheStatus().connected());
    }

    @Test
    void aSettingOutlivesKillAndFlushEmptiesTheCache() {
        assertThat(Run.flexcache("set", "--data", cache.data(), "writeback=true")
                        .output()
                        .lines())
                .contains("writeback=true", "readOnly=false")
                .allMatch(line -> line.matches("\\w+=[^=]*"));
        cache.killAndRestart();
        awaitWriteback();
        try (NfsClient nfs = NfsClient.mount(cache.nfsAddress())) {
            nfs.write(nfs.create(nfs.root(), "flushed"), 0, new byte[100_000]);
        }
        Run.flexcache("flush", "--data", cache.data()).output();

        JsonNode status = status(cache);
        assertThat(status.path("connected").asBoolean()).isTrue();
        assertThat(status.path("isWritebackEnabled").asBoolean()).isTrue();
        assertThat(status.path("dirtyBytes").asLong(-1)).isZero();
        assertThat(status.path("writeDelegations").asLong(-1)).isZero();
        assertThat(status.path("cachedBytes").asLong()).isPositive();
        assertThat(Run.flexcache("status", "--data", origin.data()).output()).containsPattern("edge +\\S+ +true");
    }

    @Test
    void revokeAsksFirstAndSalvageRecoversWhatWasNotFlushed() throws IOException {
        cache.admin().set(Map.of("writeback", "true"));
        awaitWriteback();
        try (NfsClient nfs = NfsClient.mount(cache.nfsAddress())) {
            FileHandle file = nfs.create(nfs.root(), "held");
            nfs.write(file, 0, "flushed or not".getBytes(StandardCharsets.UTF_8));
            link.cut();
            nfs.write(file, 0, "only at the cache".getBytes(StandardCharsets.UTF_8));

            assertThat(Run.flexcache("flush", "--data", cache.data(), "--timeout", "1s")
                            .err())
                    .contains("to go", "did not finish within 1s");
            assertThat(Run.flexcache("revoke", "--data", origin.data(), "/held").err())
                    .contains("nothing is revoked yet", "--yes");
            assertThat(Run.flexcache("delegations", "--data", origin.data()).output())
                    .containsPattern("/held +write +edge");
            assertRefused(Run.flexcache("remove-cache", "--data", origin.data(), "edge"), "write delegation");
            assertThat(Run.flexcache("revoke", "--data", origin.data(), "/held", "--yes")
                            .output())
                    .contains("/held");
        } finally {
            link.restore();
        }
        await().atMost(Duration.ofMinutes(1))
                .until(() -> cache.admin().cacheStatus().setAsideFiles() == 1);
        assertThat(Run.flexcache("salvage", "--data", cache.data(), "--to", own).output())
                .contains("/held");
        assertThat(own.resolve("held")).hasContent("only at the cache");
    }

    @Test
    void exportSettingsApplyToMountedClientsAndAWrongOneChangesNothing() {
        try (NfsClient nfs = NfsClient.mount(origin.nfsAddress())) {
            assertRefused(
                    Run.flexcache("set", "--data", origin.data(), "readOnly=true", "squash=some"),
                    "None or Root or All");
            nfs.create(nfs.root(), "before");
            origin.admin().set(Map.of("readOnly", "true"));
            assertThatThrownBy(() -> nfs.create(nfs.root(), "after")).hasMessageContaining("ROFS");
        } finally {
            origin.admin().set(Map.of("readOnly", "false"));
        }
    }

    @Test
    void healthAndEveryMetricThatTheChartUsesAreOpenAndTheRestIsNot() throws Exception {
        try (NfsClient nfs = NfsClient.mount(cache.nfsAddress())) {
            nfs.getattr(nfs.root());
        }
        // Quotas have series only while there are rules, and figures only once they are counted.
        origin.admin().set(Map.of("quotas", "[{\"user\": 4242, \"bytes\": \"1Gi\", \"files\": 10}]"));
        await().atMost(Duration.ofMinutes(1))
                .until(() -> !(open(origin, "/q/metrics", 200) + open(cache, "/q/metrics", 200))
                        .matches("(?s).*\nflexcache_\\S+ NaN.*"));
        String metrics = open(origin, "/q/metrics", 200) + open(cache, "/q/metrics", 200);
        String chart = Files.readString(Checkout.file("helm/flexcache/dashboards/flexcache.json"))
                + Files.readString(Checkout.file("helm/flexcache/templates/monitoring.yaml"));
        // MonitoringTest sees to the operator's own, and ReplicasTest to the replicas'.
        assertThat(Pattern.compile("flexcache_(?!operator_|replica_)\\w+")
                        .matcher(chart)
                        .results())
                .isNotEmpty()
                .allSatisfy(name -> assertThat(metrics).containsPattern("(?m)^" + name.group() + "(\\{.*})? \\d"));
        assertThat(open(cache, "/q/health/well", 200)).contains("store");
        assertThat(open(cache, "/v1/cache/status", 401)).contains("token");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--nfs", "--peering", "--admin"})
    void aTakenPortIsNamed(String flag) {
        assertRefused(
                runOrigin(own, flag, Addresses.format(origin.nfsAddress())),
                ":" + origin.nfsAddress().getPort());
    }

    @ParameterizedTest
    @CsvSource({
        "--size, lots, not a size",
        "--size, 1Mi, 64",
        "--nfs, 2049, HOST:PORT",
        "--stop-timeout, soon, --stop-timeout",
        "--stop-timeout, 2d, 0s to 1d",
        "--colour, red, --colour",
        "--set, writeback=true, no setting"
    })
    void aBadFlagIsNamedAndLeavesNoFolder(String flag, String value, String cause) {
        assertRefused(runOrigin(own.resolve("data"), flag, value), cause);
        assertThat(own.resolve("data")).doesNotExist();
    }

    @Test
    void aLockedFolderIsRefusedAndItsNodeGoesOn() {
        assertRefused(runOrigin(origin.data()), "locked by another node");
        assertThat(origin.admin().originStatus().problem()).isNull();
    }

    @Test
    void otherUsersCannotReadADataFolder() throws IOException {
        assertThat(PosixFilePermissions.toString(
                        Files.getPosixFilePermissions(origin.data().resolve("log"))))
                .isEqualTo("rwx------");
    }

    @Test
    void aForeignFolderIsRefusedUntouched() throws IOException {
        Path letter = Files.writeString(own.resolve("letter.txt"), "mine");
        assertRefused(runOrigin(own), own.toString());
        assertRefused(runOrigin(letter.resolve("below")), letter.toString());
        try (Stream<Path> files = Files.list(own)) {
            assertThat(files).containsExactly(letter);
        }
    }

    @Test
    void aWrongOrUsedOfferIsNamed() throws IOException {
        assertRefused(runCache("hello"), "offer");
        assertRefused(runCache(Files.readString(shared.resolve("edge/offer"))), "used");
    }

    @Test
    void aCommandThatTheNodeRefusesSaysWhy() {
        assertRefused(Run.flexcache("offer", "--data", cache.data()), "run that command at the origin");
        assertRefused(Run.flexcache("offer", "--data", origin.data(), "--lifetime", "8d"), "7 days");
    }
}
