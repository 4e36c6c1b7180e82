package io.flexcache.e2e.data;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Run;
import io.flexcache.e2e.node.Waiting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Real nodes that lose one of each pair in their folders, all at once. The store's own test takes each file in turn. */
class DamagedFolderTest {
    private static final byte[] DATA = Pieces.of(1, 300_000);

    @TempDir
    Path folder;

    /** Gives the names that a check must report. */
    private static List<String> damage(NodeProcess node, boolean copies) throws IOException {
        List<String> names = new ArrayList<>();
        List<Path> files;
        try (Stream<Path> listed = Files.list(node.data())) {
            files = listed.filter(Files::isRegularFile).toList();
        }
        for (Path file : files) {
            String name = file.getFileName().toString();
            boolean isCopy = name.endsWith(".copy");
            boolean hasCopy = files.contains(file.resolveSibling(name + ".copy"));
            if (copies ? !hasCopy : !isCopy) {
                Files.write(file, Pieces.of(2, (int) Files.size(file)));
                if (isCopy || hasCopy) {
                    names.add(name + ":");
                }
            }
        }
        String index = copies ? "index-copy" : "index";
        Files.delete(node.data().resolve(index).resolve("CURRENT"));
        names.add(index + ":");
        return names;
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void nothingIsLostAndCheckAndExportWork(boolean copies) throws IOException {
        try (var origin = NodeProcess.origin(folder.resolve("origin"))
                        .size("128Mi")
                        .start();
                var link = Link.to(origin.peeringAddress());
                var cache = NodeProcess.cache(folder.resolve("cache"), origin)
                        .size("96Mi")
                        .via(link)
                        .writeback()
                        .start()) {
            origin.admin().set(Map.of("allowedNetworks", "127.0.0.0/8"));
            Waiting.until(
                    Duration.ofMinutes(1), () -> cache.admin().cacheStatus().writebackActive(), cache::log);
            try (NfsClient nfs = NfsClient.mount(cache.nfsAddress())) {
                nfs.write(nfs.create(nfs.root(), "flushed"), 0, DATA);
                cache.admin().flush();
                FileHandle work = nfs.mkdir(nfs.root(), "work");
                link.freeze();
                nfs.write(nfs.create(work, "dirty"), 0, DATA);
            }
            cache.kill();
            origin.kill();
            link.restore();

            for (NodeProcess node : List.of(origin, cache)) {
                List<String> damaged = damage(node, copies);
                assertThat(damaged)
                        .anyMatch(name -> name.contains("-settings.json"))
                        .anyMatch(name -> name.contains("-size.json"));
                Run check = Run.flexcache("check", "--data", node.data());
                assertThat(check.status()).isNotZero();
                assertThat(check.out() + check.err()).contains(damaged);
            }
            Run.flexcache("export", "--data", origin.data(), "--to", folder.resolve("saved"))
                    .output();
            assertThat(folder.resolve("saved/flushed")).hasBinaryContent(DATA);

            origin.size(null).start();
            cache.size(null).start();
            assertThat(origin.admin().node().settings())
                    .containsEntry("size", "128Mi")
                    .containsEntry("allowedNetworks", "127.0.0.0/8");
            assertThat(cache.admin().node().settings())
                    .containsEntry("size", "96Mi")
                    .containsEntry("writeback", "true");
            try (NfsClient nfs = NfsClient.mount(origin.nfsAddress(), NfsClient.Options.HARD)) {
                assertThat(nfs.readAll(nfs.lookup("flushed"))).isEqualTo(DATA);
                assertThat(nfs.readAll(nfs.lookup("work/dirty"))).isEqualTo(DATA);
            }
            for (NodeProcess node : List.of(cache, origin)) {
                node.stop();
                assertThat(Run.flexcache("check", "--data", node.data()).output())
                        .contains("problems: 0");
            }
        }
    }
}
