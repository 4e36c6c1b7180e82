package io.flexcache.e2e.packaging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.flexcache.admin.text.Addresses;
import io.flexcache.e2e.nfs.NfsClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Builds the images with Podman, on a base made of this machine's files, and runs them as a pod would be run. */
@Tag("cluster")
class ImagesTest {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String BASE = "localhost/base";
    private static final String OPERATOR = "docker.io/library/flexcache-operator:test";
    private static final String NODE = "docker.io/library/flexcache-node:test";

    @TempDir
    static Path folder;

    private static Podman podman;

    @BeforeAll
    static void build() throws IOException {
        assumeTrue(System.getProperty("user.name").equals("root"), "running the images as another user needs root");
        podman = Podman.in(folder);
        Command.of("e2e/images/base-archive", System.getProperty("java.home"), folder.resolve("base.tar"))
                .output();
        podman.run("import --change ENV=PATH=/bin %s %s".formatted(folder.resolve("base.tar"), BASE));
        podman.serving(Command.of(
                        "make",
                        "--old-file=target/built",
                        "images",
                        "TAG=test",
                        "TRAIN=no",
                        "BASE=" + BASE,
                        "DIST=" + folder.resolve("dist"),
                        "ARCHIVE=" + folder.resolve("images.tar")))
                .output();
    }

    @AfterAll
    static void remove() {
        if (podman != null) {
            podman.close();
        }
    }

    private static NfsClient startNode(String role, String flags) throws IOException {
        Path data = Files.createDirectories(folder.resolve(role));
        Files.setPosixFilePermissions(data, EnumSet.allOf(PosixFilePermission.class));
        podman.run(("run --detach --pull never --name %s --network host --read-only --read-only-tmpfs=false"
                        + " --tmpfs /tmp:rw,exec,mode=1777 --cap-drop ALL --security-opt no-new-privileges"
                        + " --ulimit nofile=1024:1024 --ulimit nproc=1024:1024 --volume %s:/data --env JAVA_OPTS=-Xmx256m"
                        + " %s %s --data /data/node --size 256Mi --nfs 127.0.0.1:0 %s")
                .formatted(role, data, NODE, role, flags));
        await().atMost(Duration.ofMinutes(2))
                .pollInterval(Duration.ofMillis(500))
                .untilAsserted(
                        () -> assertThat(podman.command("logs " + role).run().toString())
                                .contains("serves NFS"));
        JsonNode status =
                JSON.readTree(podman.run("exec %s flexcache status --data /data/node --json".formatted(role)));
        return NfsClient.mount(Addresses.parse(status.path("nfsAddress").asText()), NfsClient.Options.HARD);
    }

    private static long bytes(String image) {
        return Long.parseLong(
                podman.run("image inspect --format {{.Size}} " + image).strip());
    }

    private static String idOf(String digest) {
        return podman.run("images --all --format {{.Digest}}={{.ID}}")
                .lines()
                .filter(line -> line.startsWith(digest))
                .map(line -> line.substring(line.indexOf('=') + 1))
                .findFirst()
                .orElseThrow();
    }

    @Test
    void theImagesRunWithoutRootOnAReadOnlyRootAndTheNodesPeer() throws IOException {
        byte[] data = new byte[300_000];
        new Random(1).nextBytes(data);
        try (NfsClient origin = startNode("origin", "--peering 127.0.0.1:0")) {
            Files.writeString(
                    Files.createDirectories(folder.resolve("cache")).resolve("offer"),
                    podman.run("exec origin flexcache offer --data /data/node"));
            try (NfsClient cache = startNode("cache", "--writeback --offer-file /data/offer")) {
                cache.write(cache.create(cache.root(), "file"), 0, data);
            }
            assertThat(origin.readAll(origin.lookup("file"))).isEqualTo(data);
        }
        assertThat(Files.getAttribute(folder.resolve("cache/node/admin.json"), "unix:uid"))
                .isEqualTo(65532);
    }

    @Test
    void theArchiveHoldsTwoImagesUnderTheNamesThatTheChartAsksFor() throws IOException {
        JsonNode manifest = JSON.readTree(Command.of("tar", "-xOf", folder.resolve("images.tar"), "manifest.json")
                .output());
        assertThat(manifest.findValues("RepoTags"))
                .map(JsonNode::toString)
                .containsExactlyInAnyOrder("[\"" + OPERATOR + "\"]", "[\"" + NODE + "\"]");
        assertThat(manifest.findValuesAsText("Config")).doesNotHaveDuplicates();
        assertThat(podman.run("images --format {{.Repository}}")).doesNotContain("localhost/flexcache");
        assertThat(Command.of("target/tools/bin/helm", "template", "helm/flexcache", "--set=image.tag=test")
                        .output())
                .contains(OPERATOR.replace("docker.io/library/", "\""), NODE.replace("docker.io/library/", "\""));
    }

    @Test
    void anImageAddsToItsBaseOnlyItsOwnJarsAndEachOnce() {
        assertThat(bytes(OPERATOR) - bytes(BASE)).isBetween(10_000_000L, 50_000_000L);
        assertThat(bytes(NODE) - bytes(BASE)).isBetween(30_000_000L, 125_000_000L);
    }

    @Test
    void eachOfSeveralPlatformsGetsAnImageWithItsNativeLibraries() throws IOException {
        List<String> architectures = List.of("amd64", "arm64");
        podman.run("manifest create localhost/bases");
        for (String architecture : architectures) {
            // Nothing of these bases runs, so each is one file that tells it from the other.
            Files.createFile(folder.resolve(architecture));
            Path base = folder.resolve(architecture + ".tar");
            Command.of("tar", "-cf", base, "-C", folder, architecture).output();
            podman.run("import --arch %s %s localhost/base-%s".formatted(architecture, base, architecture));
            podman.run("manifest add localhost/bases containers-storage:localhost/base-" + architecture);
        }
        Path dist = folder.resolve("dist-both");
        String platforms = "linux/amd64,linux/arm64";
        Command.of("packaging/lay-out", dist, platforms).output();
        podman.serving(Command.of("packaging/build-images", dist, "both"))
                .with("BASE", "localhost/bases")
                .with("PLATFORMS", platforms)
                .output();

        JsonNode list = JSON.readTree(podman.run("manifest inspect docker.io/library/flexcache-node:both"));
        assertThat(list.findValuesAsText("architecture")).containsExactlyInAnyOrderElementsOf(architectures);
        for (JsonNode entry : list.path("manifests")) {
            String id = idOf(entry.path("digest").asText());
            Path root = Path.of(podman.run("image mount " + id).strip());
            try {
                assertThat(root.resolve(entry.at("/platform/architecture").asText()))
                        .exists();
                assertThat(Natives.of(root.resolve("opt/flexcache"), "cache"))
                        .contains("linux64.so", "linux/amd64", "linux-aarch64.so", "linux/aarch64");
            } finally {
                podman.run("image unmount " + id);
            }
        }
    }
}
