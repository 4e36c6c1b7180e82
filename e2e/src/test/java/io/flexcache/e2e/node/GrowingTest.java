package io.flexcache.e2e.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real nodes that are given more room while they run. */
class GrowingTest {
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static final int PIECE_BYTES = 1 << 20;
    private static final int PIECES = 100;

    @TempDir
    Path folder;

    private static byte[] piece(int number) {
        var piece = new byte[PIECE_BYTES];
        new Random(number).nextBytes(piece);
        return piece;
    }

    private static void fill(NfsClient nfs, FileHandle file) {
        for (int number = 0; number < PIECES; number++) {
            nfs.write(file, (long) number * PIECE_BYTES, piece(number));
        }
    }

    @Test
    void fullVolumeTakesMoreAndItsCacheKeepsMoreUnderAMountedClient() {
        try (var origin = NodeProcess.origin(folder.resolve("origin"))
                        .size("64Mi")
                        .start();
                var cache = NodeProcess.cache(folder.resolve("cache"), origin)
                        .size("64Mi")
                        .writeback()
                        .start();
                NfsClient nfs = NfsClient.mount(cache.nfsAddress())) {
            FileHandle file = nfs.create(nfs.root(), "large");
            assertThatThrownBy(() -> fill(nfs, file)).hasMessageContaining("NOSPC");

            assertThat(Run.flexcache("set", "--data", origin.data(), "size=512Mi")
                            .output())
                    .contains("size=512Mi");
            cache.admin().set(Map.of("size", "1024Mi"));
            await().atMost(PATIENCE).until(() -> cache.admin().cacheStatus().writebackActive());
            fill(nfs, file);
            cache.admin().flush();

            assertThat(origin.admin().originStatus().totalBytes()).isBetween(400L << 20, 512L << 20);
            assertThat(cache.admin().node().settings()).containsEntry("size", "1Gi");
            assertThat(cache.admin().cacheStatus().totalBytes()).isBetween(800L << 20, 1024L << 20);
            assertThat(cache.admin().cacheStatus().cachedBytes()).isGreaterThan(90L << 20);
            try (NfsClient reader = NfsClient.mount(origin.nfsAddress())) {
                for (int number = 0; number < PIECES; number++) {
                    assertThat(reader.read(file, (long) number * PIECE_BYTES, PIECE_BYTES))
                            .isEqualTo(piece(number));
                }
            }
        }
    }

    @Test
    void sizeCannotShrinkWhileRunningOutlivesKillAndYieldsToTheFlag() {
        try (var origin = NodeProcess.origin(folder).size("64Mi").start()) {
            origin.admin().set(Map.of("size", "256Mi"));
            long grown = origin.admin().originStatus().totalBytes();

            assertThatThrownBy(() -> origin.admin().set(Map.of("size", "128Mi", "readOnly", "true")))
                    .hasMessageContainingAll("from 256Mi down to 128Mi", "--size");
            origin.size(null).killAndRestart();
            assertThat(origin.admin().node().settings())
                    .containsEntry("size", "256Mi")
                    .containsEntry("readOnly", "false");
            assertThat(origin.admin().originStatus().totalBytes()).isEqualTo(grown);

            origin.size("128Mi").killAndRestart();
            assertThat(origin.admin().node().settings()).containsEntry("size", "128Mi");
            assertThat(origin.admin().originStatus().totalBytes()).isLessThan(128L << 20);
        }
    }
}
