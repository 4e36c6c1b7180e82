package io.flexcache.e2e.packaging;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.flexcache.admin.text.Addresses;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The archive of make dist: its size, its native libraries, and that it runs where it is unpacked. */
class ArchiveTest {
    @TempDir
    Path folder;

    private Path layOut(String architectures) {
        Path dist = folder.resolve("dist");
        Command.of("packaging/lay-out", dist, architectures).output();
        return dist;
    }

    @Test
    void theArchiveIsUnder120MegabytesAndServesFilesWhereItIsUnpacked() throws Exception {
        Command.of("make", "--old-file=target/built", "dist", "TRAIN=no", "DIST=" + folder.resolve("flexcache"))
                .output();
        Path archive = folder.resolve("flexcache.tar.gz");
        assertThat(Files.size(archive)).isLessThan(120_000_000);

        Path elsewhere = Files.createDirectory(folder.resolve("else where"));
        Command.of("tar", "-xzf", archive, "-C", elsewhere, "--strip-components=1")
                .output();
        for (String jar : List.of("rocksdbjni", "bcprov")) {
            try (Stream<Path> copies = Files.find(
                    elsewhere, 5, (path, _) -> path.getFileName().toString().contains(jar))) {
                List<Path> found = copies.toList();
                assertThat(found).hasSize(2);
                assertThat(Files.isSameFile(found.get(0), found.get(1)))
                        .as(jar + " is stored once")
                        .isTrue();
            }
        }

        Path flexcache = elsewhere.resolve("bin/flexcache");
        Path data = folder.resolve("data");
        Path log = folder.resolve("origin.log");
        Process origin = Command.of(
                        flexcache,
                        "origin",
                        "--data",
                        data,
                        "--size=256Mi",
                        "--nfs=127.0.0.1:0",
                        "--peering=127.0.0.1:0")
                .builder()
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            await().atMost(Duration.ofMinutes(2))
                    .untilAsserted(() -> assertThat(log).content().contains("serves NFS"));
            String status =
                    Command.of(flexcache, "status", "--data", data, "--json").output();
            try (NfsClient nfs = NfsClient.mount(Addresses.parse(
                    new ObjectMapper().readTree(status).path("nfsAddress").asText()))) {
                nfs.write(nfs.create(nfs.root(), "file"), 0, "kept".getBytes(UTF_8));
                assertThat(nfs.readAll(nfs.lookup("file"))).asString(UTF_8).isEqualTo("kept");
            }
        } finally {
            origin.destroyForcibly().waitFor();
        }
    }

    @Test
    void eachPlatformThatIsAskedForKeepsItsNativeLibrariesAndNoOtherDoes() throws IOException {
        Path dist = layOut("linux/amd64,linux/arm64/v8");
        for (String part : List.of("origin", "cache")) {
            assertThat(Natives.of(dist, part))
                    .containsExactlyInAnyOrder(
                            "linux64.so",
                            "linux64-musl.so",
                            "osx-x86_64.jnilib",
                            "linux/amd64",
                            "darwin/x86_64",
                            "linux-aarch64.so",
                            "linux-aarch64-musl.so",
                            "osx-arm64.jnilib",
                            "linux/aarch64",
                            "darwin/aarch64");
        }
    }

    @Test
    void allKeepsEveryNativeLibrary() throws IOException {
        assertThat(Natives.of(layOut("all"), "origin"))
                .contains("linux64.so", "linux-s390x.so", "linux32.so", "freebsd/amd64");
    }

    @Test
    void anArchiveForAnotherArchitectureSaysSoAndItsCommandStillRuns() throws IOException {
        Path dist = layOut("s390x");
        assertThat(Natives.of(dist, "cache"))
                .containsExactlyInAnyOrder("linux-s390x.so", "linux-s390x-musl.so", "linux/s390x");

        Run node = Command.of(dist.resolve("bin/flexcache"), "cache", "--data", folder.resolve("data"))
                .run();
        assertThat(node.status()).isEqualTo(1);
        assertThat(node.err()).hasLineCount(1).contains("is for s390x", "make dist ARCH=");
        Run images = Command.of("packaging/build-images", dist, "test")
                .with("ENGINE", "false")
                .run();
        assertThat(images.status()).isEqualTo(1);
        assertThat(images.err()).contains("has no native libraries for");
        assertThat(Command.of(dist.resolve("bin/flexcache"), "--help").output()).contains("status");
    }

    @Test
    void anUnknownArchitectureIsNamedAndLeavesNothing() {
        Run run = Command.of("packaging/lay-out", folder.resolve("dist"), "amd64,vax")
                .run();
        assertThat(run.status()).isEqualTo(1);
        assertThat(run.err()).hasLineCount(1).contains("vax", "arm64");
        assertThat(folder).isEmptyDirectory();
    }
}
