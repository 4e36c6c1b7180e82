package io.flexcache.e2e.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.ThreeSites;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the Linux client's opens and delegations are worth when things change around them. */
@Tag("kernel")
class KernelStateTest {
    private static final Duration PATIENCE = Duration.ofMinutes(5);

    private static ThreeSites sites;

    @TempDir
    Path folder;

    @BeforeAll
    static void start(@TempDir Path nodes) {
        sites = ThreeSites.start(nodes, Guest.HOST);
        sites.all().forEach(node -> node.admin().set(Map.of("nfsLease", "30s")));
    }

    @AfterAll
    static void stop() {
        sites.close();
    }

    private static NodeProcess site(int number) {
        sites.awaitConnected();
        return sites.all().get(number % sites.all().size());
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void userWritesToAnOpenFileThatRootHasGivenAway(int home) {
        assertThat(new Guest(folder, PATIENCE, "given-away", site(home), site(home + 1)).results())
                .containsEntry("content", "late");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void idleClientDoesNotReadItsOldCopyAfterItsNodeRestarts(int home) throws IOException {
        var guest = new Guest(folder, PATIENCE, "idle-reader", site(home), site(home + 1));
        guest.meet("read", () -> {
            site(home).killAndRestart();
            sites.awaitConnected();
        });
        assertThat(guest.results()).containsEntry("content", "new");
    }
}
