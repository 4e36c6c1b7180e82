package io.flexcache.e2e.nfs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.ThreeSites;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** NFSv4.1 opens and locks among real nodes, through a client of our own. */
@Timeout(180)
class LocksAcrossSitesTest {
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static ThreeSites sites;

    private final String name = UUID.randomUUID().toString();
    private FileHandle file;

    @BeforeAll
    static void start(@TempDir Path folder) {
        sites = ThreeSites.start(folder, "127.0.0.1");
        sites.roundTrip(Duration.ofMillis(8));
    }

    @AfterAll
    static void stop() {
        sites.close();
    }

    @BeforeEach
    void makeFile() {
        sites.awaitConnected();
        try (var client = NfsClient.mount(sites.writeBack().nfsAddress())) {
            file = client.create(client.root(), name);
            client.write(file, 0, "0".getBytes(StandardCharsets.UTF_8));
        }
    }

    @Test
    void aFileInASnapshotOpensOnlyForReadingWhoeverHasLockedItsPresent() {
        try (var holder = new LockingClient(sites.writeBack().nfsAddress()).open(file);
                var reader = new LockingClient(sites.origin().nfsAddress());
                var origin = NfsClient.mount(sites.origin().nfsAddress())) {
            assertThat(holder.tryLock(0, -1)).isTrue();
            sites.origin().admin().snapshots().create(name);
            holder.write("1");
            FileHandle past = origin.lookup("/.snapshot/%1$s/%1$s".formatted(name));

            assertThatThrownBy(() -> reader.open(past))
                    .isInstanceOfSatisfying(
                            NfsException.class,
                            refusal -> assertThat(refusal.status()).isEqualTo(Status.ROFS));
            assertThat(reader.openToRead(past).read()).isEqualTo("0");
            holder.unlock();
        }
    }

    @Test
    void clientsAtThreeSitesLoseNoAdditionToACounter() throws Exception {
        try (var threads = Executors.newVirtualThreadPerTaskExecutor()) {
            for (Future<?> adder : sites.all().stream()
                    .map(node -> threads.submit(() -> add(node, 30)))
                    .toList()) {
                adder.get();
            }
        }

        for (NodeProcess node : sites.all()) {
            try (var client = opener(node)) {
                assertThat(client.read()).isEqualTo("90");
            }
        }
    }

    private void add(NodeProcess node, int times) {
        try (var client = opener(node)) {
            for (int i = 0; i < times; i++) {
                await().atMost(PATIENCE)
                        .pollDelay(Duration.ZERO)
                        .pollInterval(Duration.ofMillis(5))
                        .until(() -> client.tryLock(0, -1));
                client.write(String.valueOf(Integer.parseInt(client.read()) + 1));
                client.unlock();
            }
        }
    }

    @Test
    void disjointRangesCoexistAndOverlappingOnesConflictAfterTheOriginRestarts() {
        try (var back = opener(sites.writeBack());
                var around = opener(sites.writeAround())) {
            assertThat(back.tryLock(0, 10)).isTrue();
            assertThat(around.tryLock(10, 10)).isTrue();
            sites.origin().killAndRestart();

            try (var origin = opener(sites.origin())) {
                assertThat(origin.tryLock(9, 1)).isFalse();
                assertThat(origin.tryLock(10, 1)).isFalse();
                assertThat(origin.tryLock(20, 1)).isTrue();
                assertThat(back.tryLock(20, 1)).isFalse();
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"true, true", "true, false", "false, true", "false, false"})
    void lockOutlivesItsCachesRestartAndNobodyTakesItMeanwhile(boolean writeBack, boolean killed) throws Exception {
        NodeProcess cache = writeBack ? sites.writeBack() : sites.writeAround();
        try (var holder = opener(cache)) {
            assertThat(holder.tryLock(0, -1)).isTrue();
            holder.write("mine");
            if (killed) {
                cache.kill();
            } else {
                cache.stop();
                assertThat(isFreeAtOrigin()).isFalse();
            }
            cache.start();
            var rival = CompletableFuture.supplyAsync(
                    this::isFreeAtOrigin, task -> Thread.ofVirtual().start(task));

            holder.establish();
            holder.reclaim(0, -1);
            holder.finishReclaim();
            assertThat(rival.get()).isFalse();
            assertThat(holder.read()).isEqualTo("mine");
            holder.unlock();
            assertThat(isFreeAtOrigin()).isTrue();
        }
    }

    @Test
    void stoppingCacheFirstRecallsAClientsUnsentDataAndLocks() {
        NodeProcess cache = sites.writeBack();
        try (var holder = new LockingClient(cache.nfsAddress())) {
            await().atMost(PATIENCE).until(() -> holder.takeDelegation(file));

            cache.terminate();
            holder.giveBackOnRecall("unsent");
            await().atMost(PATIENCE).until(() -> !cache.isAlive());

            try (var rival = opener(sites.origin())) {
                assertThat(rival.read()).isEqualTo("unsent");
                assertThat(rival.tryLock(0, 1)).isFalse();
            }
            cache.start();
            holder.establish();
            holder.reclaim(0, -1);
            holder.finishReclaim();
        }
    }

    @Test
    void leavingWriteBackLetsAClientSendWhatItKeptUnderItsDelegation() {
        NodeProcess cache = sites.writeBack();
        try (var holder = new LockingClient(cache.nfsAddress())) {
            await().atMost(PATIENCE).until(() -> holder.takeDelegation(file));

            cache.admin().set(Map.of("writeback", "false"));
            holder.giveBackOnRecall("unsent");

            assertThat(holder.delays()).isZero();
            try (var rival = opener(sites.origin())) {
                assertThat(rival.read()).isEqualTo("unsent");
            }
        } finally {
            cache.admin().set(Map.of("writeback", "true"));
        }
    }

    private boolean isFreeAtOrigin() {
        try (var client = opener(sites.origin())) {
            return client.tryLock(0, 1);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void fileRemovedAtAnotherSiteStaysUsableUntilItIsClosed(int site) {
        try (var user = opener(sites.all().get(site));
                var remover = NfsClient.mount(sites.all().get((site + 1) % 3).nfsAddress())) {
            remover.remove(remover.root(), name);

            user.write("still here");
            assertThat(user.read()).isEqualTo("still here");
            user.closeFile();
            await().atMost(PATIENCE)
                    .untilAsserted(() ->
                            assertThatThrownBy(() -> remover.getattr(file)).hasMessage("STALE"));
        }
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "0, 1", "0, 2", "2, 0", "2, 1", "2, 2"})
    void recallBringsAClientsUnsentDataAndLocksToAnySiteWithoutADelay(int holderSite, int rivalSite) throws Exception {
        NodeProcess home = sites.all().get(holderSite);
        try (var maker = NfsClient.mount(home.nfsAddress());
                var holder = new LockingClient(home.nfsAddress());
                var rival = new LockingClient(sites.all().get(rivalSite).nfsAddress())) {
            file = maker.create(maker.root(), name + ".delegated");
            await().atMost(PATIENCE).until(() -> holder.takeDelegation(file));
            var seen = CompletableFuture.supplyAsync(
                    () -> rival.open(file).read(), task -> Thread.ofVirtual().start(task));
            holder.giveBackOnRecall("unsent");

            assertThat(seen.get()).isEqualTo("unsent");
            assertThat(rival.tryLock(0, 1)).isFalse();
            assertThat(holder.delays() + rival.delays()).isZero();
        }
    }

    @Test
    void reopeningAndLockingAHeldFileSendsNothingOverTheWan() {
        try (var client = new LockingClient(sites.writeBack().nfsAddress())) {
            Runnable use = () -> {
                assertThat(client.open(file).tryLock(0, -1)).isTrue();
                assertThat(client.read()).isEqualTo("0");
                client.closeFile();
            };
            use.run();
            long before = sites.messagesWhenQuiet();
            IntStream.range(0, 50).forEach(_ -> use.run());

            assertThat(sites.messagesWhenQuiet()).isPositive().isEqualTo(before);
        }
    }

    private LockingClient opener(NodeProcess node) {
        return new LockingClient(node.nfsAddress()).open(file);
    }
}
