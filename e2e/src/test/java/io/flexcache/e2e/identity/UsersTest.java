package io.flexcache.e2e.identity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.flexcache.admin.api.GroupInfo;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Run;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.NewAttributes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Users that are set at the origin, as a cache knows them. */
class UsersTest {
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static final int FROM_FILE = 5000;

    @TempDir
    Path folder;

    private static void awaitSameMap(NodeProcess origin, NodeProcess cache) {
        await().atMost(PATIENCE)
                .until(() -> cache.admin()
                        .identity()
                        .status()
                        .digest()
                        .equals(origin.admin().identity().status().digest()));
    }

    private static boolean mayRead(NodeProcess node, int uid) {
        try (var nfs = NfsClient.mount(node.nfsAddress(), new NfsClient.Options("/vol", uid, uid, PATIENCE, false))) {
            return nfs.readAll(nfs.lookup("crew")).length == 1;
        } catch (NfsException refused) {
            assertThat(Status.of(refused)).isEqualTo(Status.ACCESS);
            return false;
        }
    }

    @Test
    void aCacheFollowsTheOriginsUsersAndKnowsThemWhenItStartsCutOff() throws IOException {
        // So many that the map crosses in several parts.
        Path file = Files.writeString(
                folder.resolve("users.yaml"),
                IntStream.range(0, FROM_FILE)
                        .mapToObj(i -> "- {name: user%1$d, uid: 1%1$04d, gid: 100}\n".formatted(i))
                        .collect(Collectors.joining("", "users:\n", "")));
        try (var origin = NodeProcess.origin(folder.resolve("origin"))
                        .flags("--users-file", file.toString())
                        .start();
                var cache = NodeProcess.cache(folder.resolve("cache"), origin).launch()) {
            String forty =
                    IntStream.rangeClosed(501, 540).mapToObj(Integer::toString).collect(Collectors.joining(","));
            Run.flexcache("user", "set", "--data", origin.data(), "ann", "--uid", 1001, "--gid", 100, "--groups", forty)
                    .output();
            Run.flexcache("group", "set", "--data", origin.data(), "crew", "--gid", 540)
                    .output();
            Run twin = Run.flexcache("user", "set", "--data", origin.data(), "bob", "--uid", 1001, "--gid", 100);
            assertThat(twin.status()).isOne();
            assertThat(twin.err()).contains("\"bob\" (command) has the uid 1001, which \"ann\" has already");
            try (var nfs = NfsClient.mount(origin.nfsAddress())) {
                FileHandle crew = nfs.create(nfs.root(), "crew");
                nfs.write(crew, 0, new byte[1]);
                nfs.setattr(crew, new NewAttributes(0640, 0, 540, null, null, null, null));
            }

            awaitSameMap(origin, cache.awaitServing());
            assertThat(List.of(mayRead(cache, 1001), mayRead(cache, 1002))).containsExactly(true, false);
            assertThat(cache.metric("flexcache_identity_users")).isEqualTo(FROM_FILE + 1);
            assertThatThrownBy(() -> cache.admin().identity().removeUser("ann"))
                    .hasMessageContaining("run that command at the origin");

            origin.kill();
            cache.killAndRestart();
            assertThat(Run.flexcache("user", "list", "--data", cache.data()).output())
                    .containsPattern("ann +1001 +100 +command +S-1-22-1-1001 +- +" + forty);
            assertThat(cache.admin().identity().groups())
                    .extracting(GroupInfo::name)
                    .containsExactly("crew");

            Files.writeString(file, "users: [{name: a, uid: 7, gid: 1}, {name: b, uid: 7, gid: 1}]");
            origin.start();
            assertThat(Run.flexcache("status", "--data", origin.data()).output())
                    .contains("5001 users and 1 group", "BadUsersFile", "the uid 7");
            assertThat(origin.log()).contains("\"b\" (file) has the uid 7");
            assertThat(origin.metric("flexcache_identity_failing{part=\"Users\"}"))
                    .isOne();

            Files.writeString(file, "users: []");
            Run.flexcache("user", "remove", "--data", origin.data(), "ann").output();
            await().atMost(PATIENCE)
                    .until(() -> cache.admin().identity().users().isEmpty());
            assertThat(mayRead(cache, 1001)).isFalse();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "--keytab, absent: there is no such file",
        "--users-file, absent: there is no such file",
        "--nfs-tls-cert-file, needs both --nfs-tls-cert-file and --nfs-tls-key-file",
    })
    void aFlagWhoseFileCannotBeUsedStopsTheStart(String flag, String message) {
        Run run = Run.flexcache(
                "origin",
                "--data",
                folder.resolve("data"),
                "--nfs",
                "127.0.0.1:0",
                "--peering",
                "127.0.0.1:0",
                flag,
                folder.resolve("absent"));
        assertThat(run.status()).isOne();
        assertThat(run.err()).contains(message);
    }
}
