package io.flexcache.e2e.kubernetes.harness;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.flexcache.crds.Names;
import io.flexcache.e2e.cluster.api.Json;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Reads the cluster's objects as JSON, cheaply enough to poll. */
public record Api(KubernetesClient client) {
    private static final Set<String> GLOBAL = Set.of("Namespace", "PersistentVolume");

    /** A missing node if there is no such object. */
    public JsonNode get(String kind, String namespace, String name) {
        String body = client.raw(collection(kind, namespace) + "/" + name);
        return body == null ? JsonNodeFactory.instance.missingNode() : Json.parse(body);
    }

    public List<JsonNode> list(String kind, String namespace) {
        return get(kind, namespace, "").path("items").valueStream().toList();
    }

    private static String collection(String kind, String namespace) {
        String root = kind.startsWith("FlexCache")
                ? "/apis/" + Names.GROUP + "/" + Names.VERSION
                : switch (kind) {
                    case "StatefulSet" -> "/apis/apps/v1";
                    case "PodDisruptionBudget" -> "/apis/policy/v1";
                    default -> "/api/v1";
                };
        return "%s%s/%ss"
                .formatted(
                        root, GLOBAL.contains(kind) ? "" : "/namespaces/" + namespace, kind.toLowerCase(Locale.ROOT));
    }
}
