package io.flexcache.e2e.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.flexcache.e2e.data.Pieces;
import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.Run;
import io.flexcache.e2e.node.ThreeSites;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The Linux kernel's own NFS client against real nodes. {@code make test-kernel} runs it in a private network. */
@Tag("kernel")
class KernelClientTest {
    private static final Duration PATIENCE = Duration.ofMinutes(5);
    private static ThreeSites sites;

    @TempDir
    Path folder;

    @BeforeAll
    static void start(@TempDir Path nodes) {

        sites = ThreeSites.start(nodes, Guest.HOST);
    }

    @AfterAll
    static void stop() {

        sites.close();
    }

    @BeforeEach
    void shortenLinks() {
        sites.roundTrip(Duration.ofMillis(4));
        sites.awaitConnected();
    }

    @Test
    void sourceTreeCopiedIntoAWriteBackCacheIsIdenticalAtEverySite() {
        Map<String, String> files = new Guest(
                        folder,
                        PATIENCE,
                        "copy-tree",
                        Checkout.file("libs/nfs/src"),
                        sites.writeBack(),
                        sites.writeAround(),
                        sites.origin())
                .results();

        assertThat(Integer.parseInt(files.get("source"))).isGreaterThan(50);
        assertThat(files).extractingByKeys("back", "around", "origin").containsOnly(files.get("source"));
    }

    @Test
    void synchronousWritesNeedNoWanInWriteBackAndWaitForItInWriteAround() throws IOException {
        Path aroundWritten = folder.resolve("around.written");
        var guest = new Guest(folder, PATIENCE, "frozen-link", sites.writeBack(), sites.writeAround(), sites.origin());
        try {
            guest.meet("opened", () -> sites.links().forEach(Link::freeze));
            guest.meet("written", () -> {
                assertThat(sites.writeBack().admin().cacheStatus().dirtyBytes())
                        .isGreaterThanOrEqualTo(3 * (256 << 10));
                // The write-around cache has by then had all the time that it gives a link.
                await().atMost(PATIENCE)
                        .until(() -> !sites.writeAround().admin().cacheStatus().connected());
                assertThat(aroundWritten).doesNotExist();
            });
        } finally {
            sites.links().forEach(Link::restore);
        }

        assertThat(guest.results()).containsEntry("back", "whole").containsEntry("around", "whole");
        assertThat(aroundWritten).exists();
    }

    @Test
    void clientsAtThreeSitesLoseNoAdditionToACounter() {
        Map<String, String> counters = new Guest(
                        folder, PATIENCE, "counter", 20, sites.writeBack(), sites.writeAround(), sites.origin())
                .results();

        assertThat(counters.values()).containsExactly("60", "60", "60");
    }

    @Test
    void writerThatHoldsALockSeesOnlyAPauseWhenItsCacheIsKilled() throws IOException {
        var guest = new Guest(folder, PATIENCE, "restart", sites.writeBack(), sites.origin());
        guest.meet("writing", sites.writeBack()::killAndRestart);
        Map<String, String> results = guest.results();
        System.out.println("Across a cache's restart: " + results);

        assertThat(results).containsEntry("whileHeld", "status-9").containsEntry("afterRelease", "granted");
        assertThat(Duration.ofMillis(Long.parseLong(results.get("pause")))).isLessThan(Duration.ofSeconds(15));
    }

    @Test
    void mountWithoutAVersionHasSparseFilesSeesOtherSitesAndCopiesWithoutMovingData() throws IOException {
        byte[] large = Pieces.of(1, 16 << 20);
        var guest = new Guest(folder, PATIENCE, "features", sites.writeBack(), sites.writeAround(), sites.origin());
        Map<String, String> results;
        try (NfsClient client = NfsClient.mount(sites.origin().nfsAddress())) {
            client.write(client.create(client.root(), "large"), 0, large);
            var before = new AtomicLong();
            guest.meet("copying", () -> before.set(sites.wanBytes()));
            guest.meet(
                    "copied", () -> assertThat(sites.wanBytes() - before.get()).isBetween(1L, 512L << 10));
            results = guest.results();
            for (String unchanged : List.of("large", "here.cp", "here.cat", "there.reflink", "home.cp", "home.cat")) {
                assertThat(Arrays.mismatch(client.readAll(client.lookup(unchanged)), large))
                        .as(unchanged)
                        .isEqualTo(-1);
            }
        }

        assertThat(Long.parseLong(results.get("roomForCopies"))).isLessThan(4 << 20);
        assertThat(results)
                .containsEntry("overwritten", "changed")
                .containsEntry("smallCopy", "new")
                .containsEntry("version", "4.2")
                .containsEntry("size", "4194304")
                .containsEntry("removedWhileOpen", "kept")
                .containsEntry("afterRecall", "new");
    }

    @Test
    void snapshotsCanBeReadARestoreIsSeenAndAQuotaHoldsAtAWriteBackCache() throws IOException {
        Path data = sites.origin().data();
        var guest = new Guest(folder, PATIENCE, "snapshots", sites.writeBack(), sites.origin());
        guest.meet(
                "written",
                () -> Run.flexcache("snapshot", "create", "--data", data, "before")
                        .output());
        guest.meet("changed", () -> {
            Run.flexcache("snapshot", "restore", "--data", data, "before").output();
            Run.flexcache("quota", "--data", data, "--folder", "limited", "--bytes", "1Mi")
                    .output();
        });
        Map<String, String> results = guest.results();
        Run.flexcache("quota", "--data", data, "--folder", "limited", "--remove")
                .output();

        for (String version : List.of("3", "4.0", "4.2")) {
            assertThat(results)
                    .containsEntry("snapshots" + version, "before")
                    .containsEntry("past" + version, "old")
                    .containsEntry("write" + version, "Read-only file system");
        }
        assertThat(results)
                .containsEntry("copiedBack", "old")
                .containsEntry("restored", "old gone link text")
                .containsEntry("overQuota", "Disk quota exceeded");
    }

    @Test
    void reopeningAndLockingAHeldFileSendsNothingOverTheWan() throws IOException {
        var guest = new Guest(folder, PATIENCE, "reopen", sites.writeBack());
        var messages = new ArrayList<Long>();
        guest.meet("before", () -> messages.add(sites.messagesWhenQuiet()));
        guest.meet("after", () -> messages.add(sites.messagesWhenQuiet()));
        guest.results();

        assertThat(messages.getLast()).isPositive().isEqualTo(messages.getFirst());
    }
}
