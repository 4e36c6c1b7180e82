package io.flexcache.e2e.cluster;

import io.flexcache.admin.client.DirectTransport;
import io.flexcache.crds.Names;
import io.flexcache.e2e.cluster.api.ApiKind;
import io.flexcache.e2e.cluster.api.ApiRequest;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.node.Waiting;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The real operator on the local cluster, with imitated nodes, and a record of the writes to its API server. */
final class ImitatedSite implements AutoCloseable {
    static final String ORIGIN = "FlexCacheOrigin";
    static final String VOLUME = "FlexCacheVolume";

    final ImitatedNodes nodes = new ImitatedNodes();
    final LocalCluster cluster;
    final Queue<ApiRequest> writes = new ConcurrentLinkedQueue<>();

    /** Hears of the scheme, pod and port of each request through the proxy. */
    volatile Consumer<String> onProxied = _ -> {};

    ImitatedSite(Path folder) {
        cluster = new LocalCluster(folder);
        cluster.api().audit(request -> {
            if (request.resource().equals("pods/proxy")) {
                onProxied.accept(request.name());
            }
            if (request.isWrite() && !request.resource().equals("leases")) {
                writes.add(request);
            }
        });
        cluster.addImage(LocalCluster.NODE_IMAGE, nodes);
        cluster.createFrom("default", "helm/install.yaml");
    }

    /** Creates a resource; {@code spec} is the inside of a YAML flow mapping, and gets a small storage if it has none. */
    void create(String kind, String namespace, String name, String spec) {
        cluster.create(namespace, """
                apiVersion: flexcache.io/v1alpha1
                kind: %s
                metadata: {name: %s}
                spec: {%s%s}
                """.formatted(
                        kind, name, spec.contains("storage:") ? "" : "storage: {size: 256Mi}, ", spec));
    }

    /** Waits for a condition's status or reason, and gives its message. */
    String reaches(String kind, String namespace, String name, String type, String statusOrReason) {
        return cluster.awaitCondition(kind, namespace, name, type, statusOrReason)
                .path("message")
                .asText();
    }

    void delete(String kind, String namespace, String name) {
        cluster.store().delete(cluster.kind(kind), cluster.get(kind, namespace, name));
    }

    void awaitGone(String kind, String namespace, String name) {
        until(
                kind + " " + name + " is gone",
                () -> cluster.get(kind, namespace, name).isMissingNode());
    }

    void until(String what, BooleanSupplier done) {
        Waiting.until(LocalCluster.PATIENCE, done, () -> "never true: " + what + "\n" + describe());
    }

    /** What a failure needs to be understood. */
    String describe() {
        return Stream.of(ORIGIN, VOLUME)
                        .flatMap(kind -> cluster.store().list(cluster.kind(kind)).stream())
                        .limit(10)
                        .map(resource -> resource.path("metadata") + "\n" + resource.path("status") + "\n")
                        .collect(Collectors.joining())
                + cluster.logs();
    }

    /** The events of one resource, as "Type Reason". */
    List<String> events(String namespace, String name) {
        return cluster.store().list(ApiKind.EVENT).stream()
                .filter(event -> Json.namespace(event).equals(namespace)
                        && event.at("/involvedObject/name").asText().equals(name))
                .map(event ->
                        event.path("type").asText() + " " + event.path("reason").asText())
                .toList();
    }

    /** The sum of one of a pod's metrics, over its labels. */
    double metric(String namespace, String pod, String name) {
        String address = cluster.get("Pod", namespace, pod).at("/status/podIP").asText() + ":" + Names.ADMIN_PORT;
        try {
            return new DirectTransport(address, "")
                    .send("/q/metrics", null, LocalCluster.PATIENCE)
                    .body()
                    .lines()
                    .filter(line -> line.startsWith(name + " ") || line.startsWith(name + "{"))
                    .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
                    .reduce(Double::sum)
                    .orElse(Double.NaN);
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    double reconciles() {
        return metric("flexcache-system", "flexcache-operator-0", "flexcache_operator_reconciles_total");
    }

    @Override
    public void close() {
        try (nodes) {
            cluster.close();
        }
    }
}
