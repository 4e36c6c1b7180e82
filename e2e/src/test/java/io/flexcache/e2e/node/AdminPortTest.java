package io.flexcache.e2e.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.admin.api.SettingSwap;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.admin.client.DirectTransport;
import io.flexcache.admin.folder.AdminFile;
import io.flexcache.e2e.nfs.NfsClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A real origin's admin port, as the commands and a clone use it. */
class AdminPortTest {
    @TempDir
    static Path folder;

    private static NodeProcess origin;

    @BeforeAll
    static void start() {
        origin = NodeProcess.origin(folder.resolve("origin"))
                .flags("--set", "requireAdminTls=yes", "--peering-lease", "1m30s", "--await-clients=off")
                .start();
    }

    @AfterAll
    static void stop() {
        origin.close();
    }

    @Test
    void commandsWorkWherePlainHttpIsRefusedForAllButHealthAndMetrics() throws Exception {
        assertThat(Run.flexcache("set", "--data", origin.data(), "accessTimePeriod=1h30m")
                        .output())
                .contains("accessTimePeriod=90m", "peeringLease=90s", "nfsLease=90s", "requireAdminTls=true");
        AdminFile file = AdminFile.read(origin.data());
        var plain = new DirectTransport(file.address(), file.token());
        assertThatThrownBy(new AdminClient(plain)::node).hasMessageContaining("requireAdminTls");
        for (String page : List.of("/q/health/ready", "/q/health/live", "/q/metrics")) {
            assertThat(plain.send(page, null, Duration.ofSeconds(30)).status()).isEqualTo(200);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "https://"})
    void cloneComesUnderTls(String scheme, @TempDir Path own) throws IOException {
        String name = "cloned" + scheme.length();
        try (NfsClient nfs = NfsClient.mount(origin.nfsAddress())) {
            nfs.write(nfs.create(nfs.root(), name), 0, new byte[100_000]);
        }
        origin.admin().snapshots().create(name);
        AdminFile file = AdminFile.read(origin.data());
        Path token = Files.writeString(own.resolve("token"), file.token() + "\r\n");
        try (NodeProcess clone = NodeProcess.origin(own.resolve("clone"))
                        .flags(
                                "--clone-from",
                                scheme + file.address(),
                                "--clone-snapshot",
                                name,
                                "--clone-token-file",
                                token.toString())
                        .start();
                NfsClient nfs = NfsClient.mount(clone.nfsAddress())) {
            assertThat(nfs.readAll(nfs.lookup("/" + name))).hasSize(100_000);
        }
    }

    @Test
    void quotaEditsAtOnceAllTakeEffect() {
        List<CompletableFuture<String>> edits = IntStream.range(1, 7)
                .mapToObj(user -> CompletableFuture.supplyAsync(
                        () -> Run.flexcache("quota", "--data", origin.data(), "--user", user, "--bytes", "1gi")
                                .output(),
                        Thread::startVirtualThread))
                .toList();
        edits.forEach(CompletableFuture::join);
        assertThat(origin.admin().quotas()).hasSize(edits.size());
    }

    @Test
    void swapOfASettingThatHasChangedChangesNothing() {
        assertThat(origin.admin().swap(new SettingSwap("volumeName", "", "first")))
                .isTrue();
        assertThat(origin.admin().swap(new SettingSwap("volumeName", "", "second")))
                .isFalse();
        assertThat(origin.admin().node().settings()).containsEntry("volumeName", "first");
    }
}
