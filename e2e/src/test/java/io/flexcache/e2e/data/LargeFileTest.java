package io.flexcache.e2e.data;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.NodeProcess;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("soak")
class LargeFileTest {
    @Test
    void eachNodeHandlesFourGibibytesInAHeapOfHalfOfOne(@TempDir Path folder) {
        String heap = "-Xmx512m";
        try (NodeProcess origin = NodeProcess.origin(folder.resolve("origin"))
                        .size("12Gi")
                        .javaOptions(heap)
                        .start();
                NodeProcess writer = NodeProcess.cache(folder.resolve("writer"), origin)
                        .size("10Gi")
                        .javaOptions(heap)
                        .writeback()
                        .start();
                NodeProcess reader = NodeProcess.cache(folder.resolve("reader"), origin)
                        .size("1Gi")
                        .javaOptions(heap)
                        .start()) {
            try (NfsClient client = NfsClient.mount(writer.nfsAddress())) {
                Pieces.write(client, client.create(client.root(), "large"), 4096, 1 << 20);
            }
            for (NodeProcess node : List.of(reader, origin, writer)) {
                try (NfsClient client = NfsClient.mount(node.nfsAddress())) {
                    Pieces.assertHolds(client, client.lookup("large"), 4096, 1 << 20);
                }
                assertThat(node.log()).doesNotContain("Unexpected fault", "OutOfMemoryError");
            }
        }
    }
}
