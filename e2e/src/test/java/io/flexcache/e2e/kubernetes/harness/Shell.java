package io.flexcache.e2e.kubernetes.harness;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.crds.Names;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.cluster.pod.Folders;
import io.flexcache.e2e.node.Run;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;

/** A user's terminal, whose context is one cluster and namespace. */
public final class Shell {
    private final String config;
    private final Path cache;

    Shell(Path kubeconfig, String namespace) {
        JsonNode view = Json.parse(Tools.run(
                        "kubectl",
                        "config",
                        "view",
                        "--minify",
                        "--flatten",
                        "-o",
                        "json",
                        "--kubeconfig",
                        kubeconfig.toString())
                .output());
        view.withObject("/contexts/0/context").put("namespace", namespace);
        config = Folders.replace(
                        kubeconfig.resolveSibling("kubeconfig-" + namespace),
                        view.toString().getBytes(StandardCharsets.UTF_8))
                .toString();
        cache = kubeconfig.resolveSibling("kubectl-cache");
    }

    public ProcessBuilder command(String... words) {
        ProcessBuilder builder = Tools.command(words);
        builder.environment().put("KUBECONFIG", config);
        builder.environment().put("KUBECACHEDIR", cache.toString());
        return builder;
    }

    /** Runs lines as if they were pasted, up to the first that fails. */
    public Run run(String lines) {
        return Run.of(command("bash", "-euo", "pipefail", "-c", lines), "");
    }

    /** The output of a kubectl that must succeed; the arguments are quoted as for a shell. */
    public String kubectl(String arguments) {
        return run("kubectl " + arguments).output();
    }

    public Run apply(String yaml, String... flags) {
        return Run.of(command("bash", "-c", "kubectl apply --server-side -f - " + String.join(" ", flags)), yaml);
    }

    /** The sum of a pod's series of one name. */
    public double metric(String podsNamespace, String pod, String name) {
        return kubectl("get --raw /api/v1/namespaces/%s/pods/%s:%d/proxy/q/metrics"
                        .formatted(podsNamespace, pod, Names.ADMIN_PORT))
                .lines()
                .filter(line -> line.startsWith(name))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
                .sum();
    }
}
