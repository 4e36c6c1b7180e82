package io.flexcache.e2e.kubernetes.harness;

import io.flexcache.crds.Names;
import io.flexcache.e2e.cluster.pod.Folders;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** A cluster that the user names. It must not have FlexCache, since the tests delete the CRDs. */
final class NamedCluster implements Cluster {
    private final Path kubeconfig;
    private final String load;
    private final String auditLog;

    NamedCluster(Path folder, String context, String load, String auditLog) {
        if (load.isEmpty()) {
            throw new IllegalArgumentException(
                    "CONTEXT needs LOAD, a command that loads the image archive that follows it, such as LOAD='kind load image-archive'");
        }
        this.load = load;
        this.auditLog = auditLog;
        String config = Tools.run("kubectl", "config", "view", "--minify", "--flatten", "--context", context)
                .output();
        kubeconfig = Folders.replace(folder.resolve("kubeconfig"), config.getBytes(StandardCharsets.UTF_8));
        String present = new Shell(kubeconfig, "default").kubectl("get crd,namespaces -o name");
        if (present.contains("." + Names.GROUP + "\n") || present.contains("/" + Operator.NAMESPACE + "\n")) {
            throw new IllegalStateException(
                    "The cluster %s has FlexCache's CRDs or namespace, and the tests would delete them with all that they hold. Name another."
                            .formatted(context));
        }
    }

    @Override
    public Path kubeconfig() {
        return kubeconfig;
    }

    @Override
    public void load(Path imageArchive) {
        Tools.run("bash", "-c", load + " \"$0\"", imageArchive.toString()).output();
    }

    @Override
    public Optional<List<String>> audit(String text) {
        return auditLog.isEmpty() ? Optional.empty() : Optional.of(Cluster.linesWith(Path.of(auditLog), text));
    }

    /** It is not ours to stop. */
    @Override
    public void stop() {}
}
