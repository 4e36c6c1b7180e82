package io.flexcache.e2e.kubernetes.harness;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.cluster.pod.Folders;
import io.flexcache.e2e.node.Checkout;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The one cluster of a run, with this checkout's images and the released ones. It starts when it is first asked for. */
public final class Kubernetes implements AutoCloseable {
    /** On every namespace of the tests. */
    static final String LABEL = "flexcache.io/test";

    private static @Nullable Kubernetes shared;
    private static boolean tried;

    public final Api api;
    public final Shell shell;
    public final Operator operator;
    final Gateway gateway;
    private final Path folder;
    private final Cluster cluster;

    private Kubernetes() throws IOException {
        folder = Files.createTempDirectory("flexcache-kubernetes");
        cluster = Cluster.choose(folder);
        // The shells' files go beside this copy.
        Path kubeconfig = Files.copy(cluster.kubeconfig(), folder.resolve("config"));
        Stream.of("flexcache", "released")
                .forEach(name -> cluster.load(Checkout.file("target/images/" + name + ".tar")));
        api = new Api(new KubernetesClientBuilder()
                .withConfig(Config.fromKubeconfig(kubeconfig.toFile()))
                .build());
        shell = shell("default");
        operator = new Operator(shell);
        gateway = new Gateway(shell(Gateway.NAMESPACE));
    }

    /** A start that has failed fails every test at once, and is not tried again. */
    public static synchronized Kubernetes shared() {
        if (!tried) {
            tried = true;
            try {
                shared = new Kubernetes();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        if (shared == null) {
            throw new IllegalStateException("There is no cluster to test on; the first failure says why.");
        }
        return shared;
    }

    Shell shell(String namespace) {
        return new Shell(folder.resolve("config"), namespace);
    }

    /** Whether the cluster was started for this run, so that its nodes may be drained. */
    public boolean isDisposable() {
        return !(cluster instanceof NamedCluster);
    }

    /** See {@link Cluster#besideGuest}. */
    public Optional<List<String>> besideGuest() {
        return cluster.besideGuest();
    }

    /** The operator's requests whose audit record contains a text; empty if the cluster's audit log cannot be had. */
    public Optional<List<JsonNode>> audit(String text) {
        return cluster.audit(text)
                .map(lines -> lines.stream()
                        .filter(line -> line.contains(Operator.ACCOUNT) && line.endsWith("}}"))
                        .<JsonNode>map(Json::parse)
                        .toList());
    }

    @Override
    public void close() {
        try {
            gateway.close();
            if (!isDisposable()) {
                removeEverything();
            }
        } finally {
            api.client().close();
            cluster.stop();
            Folders.delete(folder);
        }
    }

    /** Retained volumes get their own policy back, so that their provisioner frees the disks. */
    private void removeEverything() {
        operator.remove();
        shell.run("""
                kubectl delete namespaces,storageclasses -l %s --timeout=4m
                kubectl get pv --no-headers -o custom-columns=:metadata.name,:spec.claimRef.namespace,:spec.nfs.path |
                  while read -r name namespace nfs; do
                    [[ $namespace == %s* ]] || continue
                    if [[ $nfs == /* ]]; then
                      kubectl delete pv "$name"
                    else
                      kubectl patch pv "$name" -p '{"spec":{"persistentVolumeReclaimPolicy":"Delete"}}'
                    fi
                  done
                """.formatted(LABEL, Site.PREFIX)).output();
    }
}
