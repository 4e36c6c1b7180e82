package io.flexcache.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.text.ProductVersion;
import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.io.TempDir;
import org.testcontainers.k3s.K3sContainer;
import org.testcontainers.utility.DockerImageName;
import org.testcontainers.utility.MountableFile;

/** The story on a real Kubernetes, with a pod that mounts the claim. The host's kernel must have the NFS client. */
@Tag("cluster")
@EnabledIf(value = "hasDocker", disabledReason = "k3s runs in Docker, and this machine has no Docker engine")
class K3sTest {
    private static final String K3S = "rancher/k3s:v1.33.4-k3s1";
    private static final String WRITER = "exec deployment/writer -- ";

    @TempDir
    Path folder;

    private Tools tools;

    static boolean hasDocker() {
        return System.getenv("DOCKER_HOST") != null || Files.exists(Path.of("/var/run/docker.sock"));
    }

    @Test
    void aPodWritesThroughItsClaimFromInstallToDeletion() throws Exception {
        try (var k3s = new K3sContainer(DockerImageName.parse(K3S))) {
            k3s.start();
            load(k3s, ProductVersion.current());
            tools = new Tools(Files.writeString(folder.resolve("kubeconfig"), k3s.getKubeConfigYaml()));
            tools.kubectl("label namespace default pod-security.kubernetes.io/enforce=restricted");
            helm("install", "--create-namespace");
            tools.kubectl("apply -f examples/origin.yaml -f examples/caches.yaml -f examples/consumer.yaml");
            tools.awaitCondition("Ready", "flexcache --all");
            tools.kubectl("rollout status deployment/writer --timeout=180s");

            tools.kubectl(WRITER + "cp /bin/busybox /projects/around");
            tools.kubectl("flexcache set projects-edge writeback=true");
            tools.awaitCondition("WritebackActive", "fcv/projects-edge");
            tools.kubectl(WRITER + "cp /bin/busybox /projects/back");
            assertThat(tools.run("patch fco projects --type merge -p {\"spec\":{\"storage\":{\"size\":\"1Gi\"}}}", "")
                            .err())
                    .contains("not shrink");

            load(k3s, "next");
            helm("upgrade", "--set=image.tag=next");
            tools.kubectl(
                    "wait --timeout=180s --for=jsonpath={.spec.template.spec.containers[0].image}=flexcache-node:next statefulsets --all");
            tools.kubectl("rollout status statefulsets --timeout=300s");
            tools.kubectl(WRITER + "cmp /bin/busybox /projects/back");

            tools.kubectl("delete fcv projects-edge --wait=false");
            tools.awaitCondition("Deleting", "fcv/projects-edge");
            tools.kubectl(WRITER + "cp /bin/busybox /projects/last");
            tools.apply(Files.readString(Checkout.file("examples/consumer.yaml"))
                    .replace("claimName: projects-edge", "claimName: projects-lab"));
            tools.kubectl("wait --for=delete fcv/projects-edge --timeout=180s");
            Stream.of("around", "back", "last")
                    .forEach(file -> tools.kubectl(WRITER + "cmp /bin/busybox /projects/" + file));

            tools.kubectl(
                    "delete -f examples/consumer.yaml -f examples/caches.yaml -f examples/origin.yaml --timeout=180s");
            helm("uninstall", "--wait");
            assertThat(tools.kubectl("get pvc,crd -o name"))
                    .contains("projects-origin-data", "flexcachevolumes.flexcache.io");
        }
    }

    private void helm(String verb, String option) {
        var arguments = new ArrayList<>(List.of(
                verb, "flexcache", "--namespace=flexcache-system", "--kubeconfig=" + tools.kubeconfig(), option));
        if (!verb.equals("uninstall")) {
            arguments.addAll(List.of("helm/flexcache", "--wait"));
        }
        Tools.tool("helm", arguments.toArray(String[]::new)).output();
    }

    private void load(K3sContainer k3s, String tag) throws IOException, InterruptedException {
        var build = new ProcessBuilder(Checkout.file("packaging/build-images").toString(), Tools.DIST.toString(), tag);
        build.environment().put("ENGINE", "docker");
        Run.of(build, "").output();
        Path archive = folder.resolve("images.tar");
        Run.of(
                        new ProcessBuilder(
                                "docker",
                                "save",
                                "-o",
                                archive.toString(),
                                "flexcache-node:" + tag,
                                "flexcache-operator:" + tag),
                        "")
                .output();
        k3s.copyFileToContainer(MountableFile.forHostPath(archive), "/images.tar");
        var imported = k3s.execInContainer("ctr", "--namespace", "k8s.io", "images", "import", "/images.tar");
        assertThat(imported.getExitCode()).as(imported.getStderr()).isZero();
    }
}
