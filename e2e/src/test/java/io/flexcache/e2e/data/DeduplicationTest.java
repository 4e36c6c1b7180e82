package io.flexcache.e2e.data;

import static io.flexcache.e2e.data.SeededFiles.MIB;
import static io.flexcache.e2e.data.SeededFiles.assertHas;
import static io.flexcache.e2e.data.SeededFiles.put;
import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.node.NodeProcess;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DeduplicationTest {
    @Test
    void anOriginAndACacheStoreEqualFilesOnceAndAChangeReachesOnlyItsOwn(@TempDir Path folder) {
        List<String> names = List.of("a", "b", "c");
        try (NodeProcess origin = NodeProcess.origin(folder.resolve("origin"))
                        .flags("--deduplication=true")
                        .start();
                NodeProcess cache = NodeProcess.cache(folder.resolve("edge"), origin)
                        .flags("--deduplication=true")
                        .writeback()
                        .start()) {
            names.forEach(name -> put(origin, name, 1, 4));
            names.forEach(name -> assertHas(cache, name, 1, 4));
            assertThat(origin.metric("flexcache_origin_shared_bytes")).isEqualTo(8 * MIB);
            assertThat(cache.metric("flexcache_cache_shared_bytes")).isEqualTo(8 * MIB);

            put(cache, "a", 2, 4);
            cache.killAndRestart();

            for (NodeProcess node : List.of(cache, origin)) {
                assertHas(node, "a", 2, 4);
                assertHas(node, "b", 1, 4);
                assertHas(node, "c", 1, 4);
            }
            assertThat(origin.admin().originStatus().sharedBytes()).isEqualTo(4 * MIB);
        }
    }
}
