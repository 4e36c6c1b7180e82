package io.flexcache.cli.reach;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.flexcache.volume.UserError;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that kubectl users expect. */
public final class ClusterOptions {
    @Option(
            names = {"-n", "--namespace"},
            description = "The resource's namespace.")
    @Nullable
    String namespace;

    @Option(names = "--context", description = "The kubeconfig context to use.")
    @Nullable
    String context;

    @Option(names = "--kubeconfig", paramLabel = "FILE", description = "The kubeconfig file to use.")
    @Nullable
    Path kubeconfig;

    @Option(
            names = "--pod",
            paramLabel = "NAME",
            description = "One of the resource's pods, in place of its leader or of every constituent.")
    @Nullable
    String pod;

    KubernetesClient connect() {
        if (kubeconfig != null) {
            if (!Files.isReadable(kubeconfig)) {
                throw new UserError("cannot read the kubeconfig " + kubeconfig);
            }
            System.setProperty(Config.KUBERNETES_KUBECONFIG_FILE, kubeconfig.toString());
        }
        Config config = Config.autoConfigure(context);
        // The client would otherwise fall back on the current context, and act on the wrong cluster.
        if (context != null && config.getContexts().stream().noneMatch(known -> context.equals(known.getName()))) {
            throw new UserError("the kubeconfig has no context \"%s\"".formatted(context));
        }
        if (config.getCurrentContext() == null && System.getenv("KUBERNETES_SERVICE_HOST") == null) {
            throw new UserError("there is no kubeconfig; for a node on this host, give --data DIR");
        }
        config.setNamespace(requireNonNullElse(namespace, requireNonNullElse(config.getNamespace(), "default")));
        config.setRequestRetryBackoffLimit(0);
        return new KubernetesClientBuilder().withConfig(config).build();
    }

    public static UserError explained(KubernetesClientException failure) {
        return failure.getStatus() == null
                ? new UserError(
                        "cannot reach the cluster: "
                                + requireNonNullElse(failure.getCause(), failure)
                                        .getMessage(),
                        failure)
                : new UserError("the cluster refused: " + failure.getStatus().getMessage(), failure);
    }
}
