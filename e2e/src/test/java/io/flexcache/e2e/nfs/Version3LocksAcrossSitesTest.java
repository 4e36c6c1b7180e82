package io.flexcache.e2e.nfs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.nfs.nlm.LockResult;
import io.flexcache.nfs.nlm.NlmProgram;
import io.flexcache.nfs.nlm.Procedure;
import io.flexcache.nfs.portmap.Mapping;
import io.flexcache.nfs.portmap.PortmapProgram;
import io.flexcache.nfs.rpc.Call;
import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.rpc.Program;
import io.flexcache.nfs.rpc.Transport;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** NLM's locks at an origin and a write-back cache, against each other and against version 4's. */
@Timeout(180)
class Version3LocksAcrossSitesTest {
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static final InetSocketAddress ANY_PORT = new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), 0);

    private static Transport machine;
    private static ClientLockManager callbacks;
    private static NodeProcess origin;
    private static NodeProcess cache;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        machine = new Transport("client-machine");
        callbacks = new ClientLockManager();
        int port = machine.listen(ANY_PORT, List.of(callbacks), _ -> true).getPort();
        List<Program> portmapper = PortmapProgram.versions(
                List.of(new Mapping(NlmProgram.NUMBER, NlmProgram.VERSION, true, port)), ANY_PORT.getAddress());
        String[] flags = {
            "--portmap=127.0.0.1:0",
            "--client-portmap-port="
                    + machine.listen(ANY_PORT, portmapper, _ -> true).getPort(),
            "--nfs-lease=10s"
        };
        origin = NodeProcess.origin(folder.resolve("origin")).flags(flags).start();
        cache = NodeProcess.cache(folder.resolve("cache"), origin)
                .flags(flags)
                .writeback()
                .start();
        await().atMost(PATIENCE).until(() -> cache.admin().cacheStatus().writebackActive());
    }

    @AfterAll
    static void stop() {
        cache.close();
        origin.close();
        machine.close();
    }

    private static FileHandle makeFile(boolean atCache) {
        try (var client = NfsClient.mount(site(atCache))) {
            return client.create(client.root(), UUID.randomUUID().toString());
        }
    }

    private static InetSocketAddress site(boolean atCache) {
        return (atCache ? cache : origin).nfsAddress();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void eachVersionsLockBlocksTheOthersAtAnotherSite(boolean oldAtCache) {
        FileHandle file = makeFile(true);
        try (var old = new Version3Locker(site(oldAtCache), file);
                var modern = new LockingClient(site(!oldAtCache)).open(file)) {
            assertThat(old.lock(false, false)).isEqualTo(LockResult.GRANTED);
            assertThat(modern.tryLock(5, 1)).isFalse();
            old.unlock();
            assertThat(modern.tryLock(5, 1)).isTrue();
            assertThat(old.test()).isEqualTo(LockResult.DENIED);
            assertThat(old.lock(false, false)).isEqualTo(LockResult.DENIED);
        }
    }

    @Test
    void sameProcessNumberAtAnotherSiteWaitsAndIsCalledBack() throws InterruptedException {
        FileHandle file = makeFile(true);
        try (var holder = new Version3Locker(site(false), file);
                var waiter = new Version3Locker(site(true), file)) {
            assertThat(holder.lock(true, false)).isEqualTo(LockResult.GRANTED);
            assertThat(waiter.lock(true, true)).isEqualTo(LockResult.BLOCKED);

            holder.unlock();
            callbacks.grants.acquire();
            assertThat(holder.lock(true, false)).isEqualTo(LockResult.DENIED);
        }
    }

    @ParameterizedTest
    @CsvSource({"true, true", "true, false", "false, true", "false, false"})
    void lockRecallsADelegationAndMeetsTheLockThatWasTakenUnderIt(boolean delegatedAtCache, boolean oldAtCache)
            throws Exception {
        FileHandle file = makeFile(delegatedAtCache);
        try (var modern = new LockingClient(site(delegatedAtCache));
                var old = new Version3Locker(site(oldAtCache), file)) {
            await().atMost(PATIENCE).pollDelay(Duration.ZERO).until(() -> modern.takeDelegation(file));
            CompletableFuture<Void> returned =
                    CompletableFuture.runAsync(() -> modern.giveBackOnRecall("unsent"), Thread::startVirtualThread);

            assertThat(old.lock(false, false)).isEqualTo(LockResult.DENIED);
            returned.get();
        }
    }

    /** The client's end of the callbacks, which accepts every lock. */
    private static final class ClientLockManager implements Program {
        final Semaphore grants = new Semaphore(0);

        @Override
        public int number() {
            return NlmProgram.NUMBER;
        }

        @Override
        public int version() {
            return NlmProgram.VERSION;
        }

        @Override
        public int procedures() {
            return Procedure.GRANTED.number() + 1;
        }

        @Override
        public CompletableFuture<?> serve(Call granted) {
            granted.reply().bytes(granted.arguments().bytes()).int32(LockResult.GRANTED.code());
            grants.release();
            return Futures.DONE;
        }
    }
}
