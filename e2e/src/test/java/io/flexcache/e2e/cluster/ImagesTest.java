package io.flexcache.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.admin.text.Addresses;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.cluster.pod.Image;
import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.Run;
import io.flexcache.e2e.node.Waiting;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Builds the images with Podman, on a base made of this machine's files, and runs them as a pod would be run. */
@Tag("cluster")
class ImagesTest {
    private static final String NODE = "localhost/flexcache-node:test";

    @TempDir
    Path folder;

    private final List<String> containers = new ArrayList<>();

    /** A store of its own, so that nothing is left behind and no other image or container is seen. */
    private String engine() {
        return "podman --root %s/store --runroot %s/run --tmpdir %s/tmp --storage-driver overlay --runtime runc --cgroup-manager cgroupfs --events-backend none"
                .formatted(folder, folder, folder);
    }

    private String podman(String words) {
        return Run.of(new ProcessBuilder((engine() + " " + words).split(" ")), "")
                .output();
    }

    private void start(String name, String options, String command) throws IOException {
        Path data = Files.createDirectories(folder.resolve(name));
        Files.setPosixFilePermissions(data, EnumSet.allOf(PosixFilePermission.class));
        containers.add(name);
        podman(
                ("run --detach --pull never --name %s --network host --read-only --read-only-tmpfs=false --tmpfs /tmp:rw,exec,mode=1777 --cap-drop ALL"
                                + " --security-opt no-new-privileges --ulimit nofile=1024:1024 --ulimit nproc=1024:1024 --volume %s:/data %s %s")
                        .formatted(name, data, options, command));
    }

    private JsonNode startNode(String role, String flags) throws IOException {
        start(
                role,
                "--env JAVA_OPTS=-Xmx256m",
                "%s %s --data /data/node --size 256Mi --nfs 127.0.0.1:0 %s".formatted(NODE, role, flags));
        Waiting.until(
                LocalCluster.PATIENCE,
                () -> podman("logs " + role).contains("serves NFS"),
                () -> Run.of(new ProcessBuilder((engine() + " logs " + role).split(" ")), "")
                        .toString());
        return Json.parse(podman("exec %s flexcache status --data /data/node --json".formatted(role)));
    }

    private static LocalCluster.Export export(JsonNode status) {
        return new LocalCluster.Export(Addresses.parse(status.path("nfsAddress").asText()), "/vol");
    }

    @BeforeEach
    void build() {
        Path base = folder.resolve("base.tar");
        Run.of(
                        new ProcessBuilder(
                                Checkout.file("e2e/images/base-archive").toString(),
                                System.getProperty("java.home"),
                                base.toString()),
                        "")
                .output();
        podman("import --change ENV=PATH=/bin " + base + " localhost/base");
        var build =
                new ProcessBuilder(Checkout.file("packaging/build-images").toString(), Tools.DIST.toString(), "test");
        build.environment().putAll(Map.of("ENGINE", engine(), "BASE", "localhost/base", "REGISTRY", "localhost"));
        Run.of(build, "").output();
    }

    @AfterEach
    void remove() {
        containers.forEach(name -> podman("rm --force --ignore --time 0 " + name));
        podman("rmi --all --force");
    }

    @Test
    void theImagesRunWithoutRootOnAReadOnlyRootAndTheNodesPeer() throws IOException {
        JsonNode origin = startNode("origin", "--peering 127.0.0.1:0");
        Files.writeString(
                Files.createDirectories(folder.resolve("cache")).resolve("offer"),
                podman("exec origin flexcache offer --data /data/node"));
        JsonNode cache = startNode("cache", "--writeback --offer-file /data/offer");
        Contents.write(export(cache), "file");
        Contents.assertHolds(export(origin), "file", "file");
        assertThat(Files.getAttribute(folder.resolve("cache/node/admin.json"), "unix:uid"))
                .isEqualTo(65532);

        try (var site = new Site(folder.resolve("cluster"))) {
            site.cluster.addImage(
                    LocalCluster.OPERATOR_IMAGE, (_, environment, _) -> operatorInAContainer(environment));
            site.installed().create(Site.VOLUME, "default", "c", "origin: {name: absent}");
            site.reaches(Site.VOLUME, "default", "c", "Ready", "OriginNotFound");
        }
    }

    private Image.Container operatorInAContainer(Map<String, String> environment) {
        try {
            Path variables = Files.write(
                    folder.resolve("operator.env"),
                    environment.entrySet().stream()
                            .map(variable -> variable.getKey() + "="
                                    + variable.getValue().replaceAll(" -D.*", ""))
                            .toList());
            start("operator", "--env-file " + variables, "localhost/flexcache-operator:test");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return Image.Container.lasting(() -> podman("stop --time 0 operator"));
    }
}
