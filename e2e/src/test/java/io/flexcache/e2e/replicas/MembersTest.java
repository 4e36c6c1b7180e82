package io.flexcache.e2e.replicas;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.data.Pieces;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Replicas;
import io.flexcache.e2e.node.Run;
import io.flexcache.e2e.node.Waiting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Who belongs to a group changes only by command, and what is left out stays out. */
@Timeout(300)
class MembersTest {
    private static final byte[] DATA = Pieces.of(1, 5000);

    @TempDir
    Path folder;

    @Test
    @Tag("soak")
    void aLoneSurvivorLeadsOnlyByForceAndThenFencesTheRest() {
        try (var origin = new Replicas(folder, 3, NodeProcess::origin).start();
                NfsClient client = NfsClient.mount(origin.nfsAddress(), NfsClient.Options.HARD)) {
            NodeProcess returning = origin.named("a");
            NodeProcess emptied = origin.named("b");
            NodeProcess survivor = origin.named("c");
            assertRefused(
                    "replica a leads, so nothing needs forcing",
                    "replica",
                    "force",
                    "--data",
                    survivor.data(),
                    "--yes");
            emptied.loseDisk();
            FileHandle file = client.create(client.root(), "file");
            client.write(file, 0, DATA);
            returning.kill();

            emptied.launch();
            Waiting.until(Duration.ofMinutes(1), () -> emptied.log().contains("waits for a leader"), origin::describe);
            Waiting.until(
                    Duration.ofMinutes(1),
                    () -> Replicas.status(survivor).orElseThrow().leader() == null,
                    origin::describe);
            assertThat(Run.flexcache("status", "--data", survivor.data()).output())
                    .contains("none leads", "Unreachable", "Its folder is empty");
            assertRefused("is no running member", "replica", "force", "--data", emptied.data(), "--yes");
            Run asked = Run.flexcache("replica", "force", "--data", survivor.data());
            assertThat(asked.out()).contains("is lost", "To be fenced: a, b.");
            assertThat(asked.err()).contains("confirm with --yes");
            assertThat(Run.flexcache("replica", "force", "--data", survivor.data(), "--yes")
                            .status())
                    .isZero();
            origin.awaitInStep(2);
            assertThat(client.readAll(file)).isEqualTo(DATA);

            returning.launch();
            origin.await(status -> status.replicas().getFirst().state().equals("Fenced"));
            assertThat(returning.log()).contains("was forced to go on without it");
            returning.loseDisk();
            assertThat(origin.start().await(_ -> true).redundant()).isTrue();
        }
    }

    private static void assertRefused(String cause, Object... command) {
        Run run = Run.flexcache(command);
        assertThat(run.status()).isEqualTo(1);
        assertThat(run.err()).contains(cause);
    }

    @Test
    void flagsThatCannotWorkAreRefusedBeforeAnythingIsWritten() throws IOException {
        Path data = folder.resolve("data");
        Path secret = Files.writeString(folder.resolve("secret"), "short");
        assertRefused("a replica needs --replica, --replica-secret-file", "origin", "--data", data, "--replica", "a");
        assertRefused(
                "is not in the list, which has b",
                "origin",
                "--data",
                data,
                "--replica",
                "a",
                "--replicas",
                "b=127.0.0.1:1",
                "--replica-secret-file",
                secret);
        assertRefused(
                "must hold a secret of 32",
                "origin",
                "--data",
                data,
                "--replica",
                "a",
                "--replicas",
                "a=127.0.0.1:1",
                "--replica-secret-file",
                secret);
        assertThat(data).doesNotExist();
    }
}
