package io.flexcache.e2e.nfs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.node.NodeProcess;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The shortest NFS lease, set by its flag, at a real cache whose rival is at the origin. */
@Timeout(180)
class LeasesTest {
    private static final Duration PAST_THE_LEASE = Duration.ofSeconds(13);

    @Test
    void lockOutlastsAnOutageAndASilenceAndGoesToTheFirstWhoWantsItFromASilentClient(@TempDir Path folder)
            throws Exception {
        try (NodeProcess origin = NodeProcess.origin(folder.resolve("origin")).start();
                Link link = Link.to(origin.peeringAddress());
                NodeProcess cache = NodeProcess.cache(folder.resolve("cache"), origin)
                        .via(link)
                        .flags("--nfs-lease", "10 sec")
                        .start();
                NfsClient maker = NfsClient.mount(origin.nfsAddress());
                var rival = new LockingClient(origin.nfsAddress());
                var writer = new LockingClient(cache.nfsAddress());
                var sleeper = new LockingClient(cache.nfsAddress())) {
            var dead = new LockingClient(cache.nfsAddress());
            FileHandle file = maker.create(maker.root(), "db");
            assertThat(writer.open(file).tryLock(0, 1)).isTrue();
            assertThat(sleeper.open(file).tryLock(1, 1)).isTrue();
            assertThat(dead.open(file).tryLock(2, 1)).isTrue();
            assertThat(rival.open(file).tryLock(2, 1)).isFalse();

            link.freeze();
            var written = CompletableFuture.runAsync(() -> writer.write("held"), Thread::startVirtualThread);
            await().during(PAST_THE_LEASE).atMost(Duration.ofMinutes(1)).until(() -> !written.isDone());
            link.restore();
            written.get();

            assertThat(rival.tryLock(0, 1)).isFalse();
            await().atMost(Duration.ofMinutes(1)).until(() -> rival.tryLock(2, 1));
            assertThat(sleeper.read()).isEqualTo("held");
            assertThat(rival.tryLock(1, 1)).isFalse();
            assertThatThrownBy(dead::close).hasMessageContaining("BADSESSION");
        }
    }
}
