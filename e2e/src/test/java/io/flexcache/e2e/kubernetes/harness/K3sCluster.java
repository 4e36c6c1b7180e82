package io.flexcache.e2e.kubernetes.harness;

import io.flexcache.e2e.cluster.pod.Folders;
import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.Run;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.k3s.K3sContainer;
import org.testcontainers.utility.DockerImageName;
import org.testcontainers.utility.MountableFile;

/** k3s in Docker. Its pods mount with the host's kernel, which must have the NFS client. */
final class K3sCluster implements Cluster {
    private static final String IMAGE = "rancher/k3s:v1.33.4-k3s1";
    private static final String AUDIT_LOG = "/var/log/audit.log";

    private final K3sContainer k3s = new K3sContainer(DockerImageName.parse(IMAGE));
    private final Path kubeconfig;

    K3sCluster(Path folder) {
        k3s.withCopyFileToContainer(
                MountableFile.forHostPath(Checkout.file("e2e/cluster/audit-policy.yaml")), "/audit-policy.yaml");
        k3s.setCommand(Stream.concat(
                        Stream.of(k3s.getCommandParts()),
                        Stream.of(
                                "--kube-apiserver-arg=audit-policy-file=/audit-policy.yaml",
                                "--kube-apiserver-arg=audit-log-path=" + AUDIT_LOG))
                .toArray(String[]::new));
        k3s.start();
        kubeconfig = Folders.replace(
                folder.resolve("kubeconfig"), k3s.getKubeConfigYaml().getBytes(StandardCharsets.UTF_8));
    }

    static boolean hasDocker() {
        return (System.getenv("DOCKER_HOST") != null || Files.exists(Path.of("/var/run/docker.sock")))
                && DockerClientFactory.instance().isDockerAvailable();
    }

    @Override
    public Path kubeconfig() {
        return kubeconfig;
    }

    @Override
    public void load(Path imageArchive) {
        k3s.copyFileToContainer(MountableFile.forHostPath(imageArchive), "/images.tar");
        inside("ctr", "--namespace", "k8s.io", "images", "import", "/images.tar")
                .output();
    }

    @Override
    public Optional<List<String>> audit(String text) {
        Run grep = inside("grep", "-F", text, AUDIT_LOG);
        return Optional.of((grep.status() == 1 ? "" : grep.output()).lines().toList());
    }

    private Run inside(String... command) {
        try {
            var result = k3s.execInContainer(command);
            return new Run(result.getExitCode(), result.getStdout(), result.getStderr());
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void stop() {
        k3s.stop();
    }
}
