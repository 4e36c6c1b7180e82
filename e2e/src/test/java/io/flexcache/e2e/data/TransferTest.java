package io.flexcache.e2e.data;

import static io.flexcache.e2e.data.SampleTree.assertIdentical;
import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Run;
import io.flexcache.e2e.node.Waiting;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Import, export, and the backup recipe of docs/data.md, with the real commands and nodes. */
class TransferTest {
    @TempDir
    Path folder;

    private static void assertFails(Run run, String words) {
        assertThat(run.status()).isEqualTo(1);
        assertThat(run.err()).contains(words).doesNotContain("Exception");
    }

    @Test
    void aTreeThatIsImportedAndExportedIsIdenticalWhetherTheOriginRunsOrNot() throws IOException {
        Path tree = SampleTree.in(folder);
        try (NodeProcess origin =
                NodeProcess.origin(folder.resolve("origin")).size("256Mi").start()) {
            Path data = origin.data();
            assertThat(Run.flexcache("import", "--data", data, "--from", tree, "--path", "/in/here")
                            .output())
                    .startsWith("Imported ");
            assertFails(
                    Run.flexcache("import", "--data", data, "--from", tree, "--path", "/in/here"), "give --overwrite");
            Run.flexcache("import", "--data", data, "--from", tree, "--path", "/in/here", "--overwrite")
                    .output();
            assertFails(Run.flexcache("import", "--data", data, "--from", folder.resolve("absent")), "is not a folder");
            assertFails(Run.flexcache("export", "--data", data, "--to", tree), "is not empty");
            assertFails(
                    Run.flexcache("export", "--data", data, "--to", folder.resolve("never"), "--path", "/absent"),
                    "has no folder /absent");
            assertThat(folder.resolve("never")).doesNotExist();

            Run.flexcache("export", "--data", data, "--to", folder.resolve("running"), "--path", "/in/here")
                    .output();
            assertIdentical(folder.resolve("running"), tree);
            assertThat(origin.admin().snapshots().list())
                    .as("the export's own snapshot")
                    .isEmpty();

            origin.kill();
            Run.flexcache("export", "--data", data, "--to", folder.resolve("stopped"), "--path", "/in/here")
                    .output();
            assertIdentical(folder.resolve("stopped"), tree);
        }
    }

    @Test
    void streamsAndWindowsAttributesSurviveAnImportAndAnExport() throws IOException {
        Path tree = Files.createDirectories(folder.resolve("tree/d")).getParent();
        Map<String, String> streams =
                Map.of("d/f:Zone:$DATA", "f/Zone", "d/:Icon:$DATA", "/Icon", "d/lost:s:$DATA", "lost/s");
        Files.setAttribute(
                Files.writeString(tree.resolve("d/f"), "base"),
                "user:flexcache.windows",
                "23 0 2001-02-03T04:05:06Z".getBytes(StandardCharsets.UTF_8));
        for (Map.Entry<String, String> stream : streams.entrySet()) {
            Files.setAttribute(
                    Files.write(
                            tree.resolve(stream.getKey()),
                            Pieces.of(stream.getKey().length(), 100_000)),
                    "user:flexcache.stream",
                    stream.getValue().getBytes(StandardCharsets.UTF_8));
        }
        try (NodeProcess origin = NodeProcess.origin(folder.resolve("origin"))
                        .size("256Mi")
                        .start();
                NfsClient nfs = NfsClient.mount(origin.nfsAddress())) {
            Run imported = Run.flexcache("import", "--data", origin.data(), "--from", tree, "--path", "/in");
            assertThat(imported.out() + imported.err())
                    .containsOnlyOnce("cannot become a stream")
                    .contains("/d/lost:s:$DATA");
            assertThat(nfs.list(nfs.lookup("in/d"))).containsExactlyInAnyOrder("f", "lost:s:$DATA");

            Path out = folder.resolve("out");
            Run.flexcache("export", "--data", origin.data(), "--to", out, "--path", "/in")
                    .output();
            for (String path :
                    Stream.concat(Stream.of("d/f"), streams.keySet().stream()).toList()) {
                assertThat(out.resolve(path)).hasSameBinaryContentAs(tree.resolve(path));
                assertThat(Files.readAttributes(out.resolve(path), "user:*"))
                        .usingRecursiveComparison()
                        .isEqualTo(Files.readAttributes(tree.resolve(path), "user:*"));
            }

            // A file may have the name that a stream would get.
            nfs.write(nfs.create(nfs.lookup("in/d"), "f:Zone:$DATA"), 0, Pieces.of(1, 10));
            Path again = folder.resolve("again");
            Run.flexcache("export", "--data", origin.data(), "--to", again, "--path", "/in")
                    .output();
            assertThat(again.resolve("d/f:Zone:$DATA")).hasBinaryContent(Pieces.of(1, 10));
            try (Stream<Path> files = Files.list(again.resolve("d"))) {
                assertThat(files.filter(file -> file.toString().matches(".*/[0-9]+-1:\\$DATA")))
                        .singleElement()
                        .satisfies(file -> assertThat(file).hasSameBinaryContentAs(tree.resolve("d/f:Zone:$DATA")));
            }
        }
    }

    @Test
    void aBackupHoldsWhatWasDirtyAndANewOriginAndCacheServeItAfterADisaster() {
        Path backup = folder.resolve("backup");
        try (NodeProcess origin = NodeProcess.origin(folder.resolve("lost")).start();
                NodeProcess cache = NodeProcess.cache(folder.resolve("old"), origin)
                        .writeback()
                        .start();
                NfsClient nfs = NfsClient.mount(cache.nfsAddress())) {
            FileHandle file = nfs.create(nfs.mkdir(nfs.root(), "work"), "thesis");
            nfs.write(file, 0, Pieces.of(1, 3_000_000));
            Run.flexcache("snapshot", "create", "--data", origin.data(), "nightly")
                    .output();
            nfs.write(file, 0, Pieces.of(2, 1000));
            Run.flexcache("export", "--data", origin.data(), "--snapshot", "nightly", "--to", backup)
                    .output();
            Run.flexcache("snapshot", "delete", "--data", origin.data(), "nightly")
                    .output();
        }

        try (NodeProcess origin = NodeProcess.origin(folder.resolve("new"))
                        .flags("--fill-from", backup.toString())
                        .start();
                NodeProcess cache =
                        NodeProcess.cache(folder.resolve("fresh"), origin).start();
                NfsClient nfs = NfsClient.mount(cache.nfsAddress())) {
            FileHandle file = nfs.lookup("/work/thesis");
            assertThat(nfs.readAll(file)).isEqualTo(Pieces.of(1, 3_000_000));

            nfs.write(file, 0, Pieces.of(3, 1000));
            origin.killAndRestart();
            assertThat(origin.log()).contains("nothing is copied");
            try (NfsClient own = NfsClient.mount(origin.nfsAddress())) {
                assertThat(own.read(file, 0, 1000))
                        .as("a second start fills nothing")
                        .isEqualTo(Pieces.of(3, 1000));
            }
        }
    }

    @Test
    void aFullOriginEndsAnImportByNameAndDamageIsNamedAndLeftOutOfAnExport() throws IOException {
        Path tree = Files.createDirectory(folder.resolve("tree"));
        var large = new byte[60 << 20];
        new Random(1).nextBytes(large);
        Files.write(tree.resolve("large"), large);
        try (NodeProcess origin =
                NodeProcess.origin(folder.resolve("origin")).size("64Mi").start()) {
            assertFails(
                    Run.flexcache("import", "--data", origin.data(), "--from", tree),
                    "cannot write /large in the volume: the origin is full");
            origin.stop();
            damage(origin.data(), Arrays.copyOfRange(large, 5 << 20, (5 << 20) + 64));

            assertFails(
                    Run.flexcache("export", "--data", origin.data(), "--to", folder.resolve("saved")),
                    "/large: bytes ");
            assertThat(Files.mismatch(folder.resolve("saved/large"), tree.resolve("large")))
                    .isBetween(5L << 20, (5L << 20) + 64);
            assertThat(Files.size(folder.resolve("saved/large"))).isGreaterThan(30L << 20);
        }
    }

    @Test
    void aFillKeepsTheSourcesOwnSnapshotFolderAndIsOverBeforeTheScheduleStarts() throws IOException {
        Path tree = Files.createDirectory(folder.resolve("tree"));
        SampleTree.shell(tree, "mkdir .snapshot && echo mine >.snapshot/f && seq 10000 | xargs touch");
        try (NodeProcess origin = NodeProcess.origin(folder.resolve("origin"))
                        .flags("--fill-from", tree.toString(), "--set", "snapshotSchedule=9999d:1")
                        .start();
                NfsClient nfs = NfsClient.mount(origin.nfsAddress())) {
            assertThat(nfs.readAll(nfs.lookup("/.snapshot.imported/f")))
                    .asString()
                    .isEqualTo("mine\n");
            assertThat(origin.log()).contains("/.snapshot: that name is reserved");

            Waiting.until(Duration.ofMinutes(1), () -> origin.log().contains("Took the snapshot"), origin::log);
            assertThat(origin.log()).containsSubsequence("Filled the volume", "Took the snapshot");

            Path both = Files.createDirectory(folder.resolve("both"));
            SampleTree.shell(both, "mkdir .snapshot .snapshot.imported");
            assertFails(Run.flexcache("import", "--data", origin.data(), "--from", both), "rename one");
        }
    }

    @Test
    void anOriginIsNotFilledFromAFolderThatHoldsItsOwnData() {
        assertFails(
                Run.flexcache(
                        "origin",
                        "--data",
                        folder.resolve("origin"),
                        "--fill-from",
                        folder,
                        "--size",
                        "64Mi",
                        "--nfs",
                        "127.0.0.1:0",
                        "--peering",
                        "127.0.0.1:0"),
                "lies within");
    }

    private static void damage(Path data, byte[] part) throws IOException {
        try (Stream<Path> segments = Files.list(data.resolve("log"))) {
            for (Path segment : segments.toList()) {
                Files.writeString(
                        segment,
                        Files.readString(segment, StandardCharsets.ISO_8859_1)
                                .replace(new String(part, StandardCharsets.ISO_8859_1), "x".repeat(part.length)),
                        StandardCharsets.ISO_8859_1);
            }
        }
    }
}
