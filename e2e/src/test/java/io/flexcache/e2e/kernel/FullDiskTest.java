package io.flexcache.e2e.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Run;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real file system that something else has filled. Mounting one takes the kernel tests' private namespace. */
@Tag("kernel")
class FullDiskTest {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    @TempDir
    Path folder;

    private static void fill(Path file) {
        assertThatThrownBy(() -> {
                    try (OutputStream out = Files.newOutputStream(file)) {
                        while (true) {
                            out.write(new byte[4096]);
                        }
                    }
                })
                .hasMessageContaining("No space left");
    }

    @Test
    void anOriginStartsOnAFullDiskServesReadsAndWritesAgainOnceThereIsRoom() throws IOException {
        Path disk = Files.createDirectories(folder.resolve("data"));
        Run.of(new ProcessBuilder("mount", "-t", "tmpfs", "-o", "size=128m", "disk", disk.toString()), "")
                .output();
        var data = new byte[500_000];
        new Random(1).nextBytes(data);
        try (var origin = NodeProcess.origin(folder).size("64Mi").start()) {
            FileHandle file;
            try (NfsClient nfs = NfsClient.mount(origin.nfsAddress())) {
                file = nfs.create(nfs.root(), "kept");
                nfs.write(file, 0, data);
            }
            origin.kill();
            fill(disk.resolve("other"));

            origin.launch();
            await().atMost(PATIENCE).ignoreExceptions().untilAsserted(() -> {
                try (NfsClient nfs = NfsClient.mount(origin.nfsAddress())) {
                    assertThat(nfs.readAll(file)).as(origin.log()).isEqualTo(data);
                }
            });

            Files.delete(disk.resolve("other"));
            try (NfsClient nfs = NfsClient.mount(origin.nfsAddress())) {
                await().atMost(PATIENCE).ignoreExceptions().untilAsserted(() -> nfs.write(file, data.length, data));
            }
            origin.killAndRestart();
            try (NfsClient nfs = NfsClient.mount(origin.nfsAddress())) {
                assertThat(nfs.read(file, data.length, data.length)).isEqualTo(data);
            }
        } finally {
            Run.of(new ProcessBuilder("umount", "--lazy", disk.toString()), "").output();
        }
    }
}
