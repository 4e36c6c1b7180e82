package io.flexcache.e2e.data;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Waiting;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real processes, over a link that is slow, far, or loses one of its connections. */
class PoorLinkTest {
    private static final int MIB = 1 << 20;
    private static final String SESSION_LOST = "Cannot reach the origin";
    private static final NfsClient.Options PATIENT = NfsClient.Options.DEFAULT.withPatience(Duration.ofMinutes(10));

    private final Random random = new Random(1);
    private NodeProcess origin;
    private Link link;
    private NodeProcess cache;
    private NfsClient atOrigin;
    private NfsClient atCache;

    @BeforeEach
    void start(@TempDir Path folder) {
        origin = NodeProcess.origin(folder.resolve("origin")).start();
        link = Link.to(origin.peeringAddress());
        cache = NodeProcess.cache(folder.resolve("cache"), origin)
                .via(link)
                .writeback()
                .start();
        Waiting.until(Duration.ofMinutes(1), () -> cache.admin().cacheStatus().writebackActive(), cache::log);
        atOrigin = NfsClient.mount(origin.nfsAddress(), PATIENT);
        atCache = NfsClient.mount(cache.nfsAddress(), PATIENT);
    }

    @AfterEach
    void stop() {
        atCache.close();
        atOrigin.close();
        cache.close();
        link.close();
        origin.close();
    }

    private byte[] write(NfsClient client, FileHandle file, int bytes) {
        var content = new byte[bytes];
        random.nextBytes(content);
        client.write(file, 0, content);
        return content;
    }

    private static <T> CompletableFuture<T> beside(Supplier<T> work) {
        return CompletableFuture.supplyAsync(work, Thread::startVirtualThread);
    }

    @Test
    void aRecallThatOutlastsTheLeaseKeepsTheSession() {
        recallAndFetch(640, Duration.ofMillis(10), MIB, 1);
    }

    @Tag("soak")
    @ParameterizedTest
    @CsvSource({"256, 10, 2", "256, 60000, 2", "5000, 60000, 32"})
    void soDoesOneBesideAColdRead(long kilobits, long queueMillis, int mebibytes) {
        recallAndFetch(kilobits, Duration.ofMillis(queueMillis), mebibytes * MIB, mebibytes * MIB);
    }

    private void recallAndFetch(long kilobits, Duration queue, int dirtyBytes, int coldBytes) {
        FileHandle cached = atOrigin.create(atOrigin.root(), "cached");
        byte[] small = write(atOrigin, cached, 4096);
        FileHandle cold = atOrigin.create(atOrigin.root(), "cold");
        byte[] atFirst = write(atOrigin, cold, coldBytes);
        FileHandle dirty = atCache.create(atCache.root(), "dirty");
        atCache.readAll(cached);
        int logged = cache.log().length();
        link.roundTrip(Duration.ofMillis(600)).kilobitsPerSecond(kilobits).queue(queue);
        byte[] written = write(atCache, dirty, dirtyBytes);

        try (NfsClient reader = NfsClient.mount(cache.nfsAddress(), PATIENT.withPatience(Duration.ofSeconds(5)))) {
            CompletableFuture<byte[]> recalled = beside(() -> atOrigin.readAll(dirty));
            CompletableFuture<byte[]> fetched = beside(() -> atCache.readAll(cold));
            while (!recalled.isDone() || !fetched.isDone()) {
                assertThat(reader.readAll(cached)).isEqualTo(small);
                assertThat(cache.log().substring(logged)).doesNotContain(SESSION_LOST);
                Waiting.pause();
            }
            assertThat(recalled.join()).isEqualTo(written);
            assertThat(fetched.join()).isEqualTo(atFirst);
        }
        assertThat(link.bytesToTarget()).as("nothing crosses twice").isLessThan(dirtyBytes * 5L / 4);
    }

    /** Renewals go on over the control connection, so only the bulk connection's own keepalive can notice. */
    @Tag("soak")
    @Test
    void aBulkConnectionThatGoesSilentIsReplaced() {
        FileHandle file = atCache.create(atCache.root(), "f");
        write(atCache, file, MIB);
        awaitClean();
        link.silenceBusiest();
        byte[] written = write(atCache, file, MIB);
        awaitClean();
        assertThat(cache.log()).contains("Keepalive failed");
        assertThat(atOrigin.readAll(file)).isEqualTo(written);
    }

    /** The keepalive's ping waits behind more than a minute of data that was sent while the link was fast. */
    @Tag("soak")
    @Test
    void aBulkConnectionThatIsOnlySlowIsKept() {
        FileHandle file = atCache.create(atCache.root(), "f");
        write(atCache, file, 16 * MIB);
        awaitClean();
        int logged = cache.log().length();
        link.kilobitsPerSecond(128);
        write(atCache, file, MIB);
        awaitClean();
        assertThat(cache.log().substring(logged)).doesNotContain(SESSION_LOST);
    }

    private void awaitClean() {
        Waiting.until(Duration.ofMinutes(3), () -> cache.admin().cacheStatus().dirtyChanges() == 0, cache::log);
    }
}
