package io.flexcache.e2e.replicas;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.data.Pieces;
import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Replicas;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A leader without a majority acknowledges nothing, and one that was deposed answers nothing. */
@Timeout(300)
class CutOffTest {
    private static final byte[] OLD = Pieces.of(1, 1000);
    private static final byte[] NEW = Pieces.of(2, 1000);

    @TempDir
    Path folder;

    @Test
    void aCutOffLeaderAcknowledgesNoWriteAndADeposedOneServesNoRead() throws InterruptedException {
        try (var origin = new Replicas(folder, 3, NodeProcess::origin).linked().start();
                NfsClient stranded = NfsClient.mount(origin.leader().nfsAddress())) {
            NodeProcess first = origin.leader();
            FileHandle file = stranded.create(stranded.root(), "file");
            FileHandle other = stranded.create(stranded.root(), "other");
            stranded.write(file, 0, OLD);

            origin.linksOf(first).forEach(Link::freeze);
            var unacknowledged =
                    CompletableFuture.runAsync(() -> stranded.write(other, 0, NEW), Thread::startVirtualThread);
            Thread.sleep(1000);
            assertThat(unacknowledged).isNotDone();
            origin.linksOf(first).forEach(Link::restore);
            unacknowledged.join();

            // Paused, it cannot notice that it is deposed before its clients' reads are in its sockets.
            first.signal("STOP");
            origin.linksOf(first).forEach(Link::freeze);
            try (NfsClient client =
                    NfsClient.mount(origin.allBut(first).getFirst().nfsAddress(), NfsClient.Options.HARD)) {
                client.write(file, 0, NEW);
            }
            var read = CompletableFuture.supplyAsync(() -> stranded.readAll(file), Thread::startVirtualThread);
            Thread.sleep(500);
            first.signal("CONT");
            assertThat(read)
                    .failsWithin(Duration.ofMinutes(1))
                    .withThrowableThat()
                    .withMessageContaining("gave no answer");

            origin.linksOf(first).forEach(Link::restore);
            try (NfsClient client = NfsClient.mount(first.nfsAddress(), NfsClient.Options.HARD)) {
                assertThat(client.readAll(file)).isEqualTo(NEW);
            }
            assertThat(first.log()).contains("This replica starts again");
        }
    }
}
