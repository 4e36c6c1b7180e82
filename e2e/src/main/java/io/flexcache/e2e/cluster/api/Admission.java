package io.flexcache.e2e.cluster.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The defaults, respellings and refusals of a real API server that an operator must live with. It checks no schema. */
public final class Admission {
    /** Holds an object until the local cluster's controller for its kind has finished with it. */
    public static final String FINALIZER = "local.flexcache.io/in-use";

    public static final String DEFAULT_STORAGE_CLASS = "local";

    /** A storage class whose volumes cannot grow. */
    public static final String FIXED_STORAGE_CLASS = "fixed";

    private final ObjectStore store;
    private final Supplier<String> addresses;

    Admission(ObjectStore store, Supplier<String> addresses) {
        this.store = store;
        this.addresses = addresses;
    }

    void admit(ApiKind kind, String namespace, @Nullable ObjectNode before, ObjectNode object) {
        if (before == null && kind.namespaced()) {
            ObjectNode home = store.get(ApiKind.NAMESPACE, "", namespace)
                    .orElseThrow(() -> ApiRefusal.notFound("namespace " + namespace));
            if (Json.isDeleted(home)) {
                throw new ApiRefusal(403, "Forbidden", "the namespace " + namespace + " is being terminated");
            }
        }
        if (before == null
                && Set.of(ApiKind.NAMESPACE, ApiKind.POD, ApiKind.CLAIM).contains(kind)) {
            object.withArray("/metadata/finalizers").add(FINALIZER);
        }
        if (kind.equals(ApiKind.SERVICE)) {
            admitService(before, object.withObject("/spec"));
        } else if (kind.equals(ApiKind.CLAIM)) {
            admitClaim(before, object.withObject("/spec"));
        } else if (kind.equals(ApiKind.STATEFUL_SET)) {
            admitPodSpec(object.withObject("/spec/template/spec"));
        } else if (kind.equals(ApiKind.SECRET) && object.has("stringData")) {
            object.remove("stringData")
                    .propertyStream()
                    .forEach(field -> object.withObject("/data")
                            .put(
                                    field.getKey(),
                                    Base64.getEncoder()
                                            .encodeToString(
                                                    field.getValue().asText().getBytes(StandardCharsets.UTF_8))));
        }
        store.get(ApiKind.CRD, "", kind.plural() + "." + kind.group())
                .ifPresent(crd -> fillDefaults(crd.at("/spec/versions/0/schema/openAPIV3Schema"), object));
    }

    private void admitService(@Nullable ObjectNode before, ObjectNode spec) {
        if (!spec.hasNonNull("clusterIP")) {
            spec.put(
                    "clusterIP",
                    before == null
                            ? addresses.get()
                            : before.at("/spec/clusterIP").asText());
        }
        spec.put("sessionAffinity", "None");
        spec.path("ports").forEach(port -> ((ObjectNode) port).put("protocol", "TCP"));
    }

    private static void admitClaim(@Nullable ObjectNode before, ObjectNode spec) {
        if (!spec.has("storageClassName")) {
            spec.put("storageClassName", DEFAULT_STORAGE_CLASS);
        }
        boolean resized = before != null && !before.at("/spec/resources").equals(spec.path("resources"));
        if (resized && !spec.path("storageClassName").asText().equals(DEFAULT_STORAGE_CLASS)) {
            throw new ApiRefusal(403, "Forbidden", "the claim's storage class does not support resizing");
        }
    }

    private static void admitPodSpec(ObjectNode spec) {
        spec.put("restartPolicy", "Always").put("dnsPolicy", "ClusterFirst");
        for (JsonNode container : spec.path("containers")) {
            ((ObjectNode) container).put("terminationMessagePath", "/dev/termination-log");
            container.path("ports").forEach(port -> ((ObjectNode) port).put("protocol", "TCP"));
            for (JsonNode amounts : container.path("resources")) {
                amounts.properties()
                        .forEach(amount -> amount.setValue(JsonNodeFactory.instance.textNode(amount.getValue()
                                .asText()
                                .replaceAll("000m$", "")
                                .replace("1024Mi", "1Gi"))));
            }
        }
    }

    private static void fillDefaults(JsonNode schema, JsonNode value) {
        if (value instanceof ObjectNode object) {
            for (var field : schema.path("properties").properties()) {
                if (!object.has(field.getKey()) && field.getValue().has("default")) {
                    object.set(field.getKey(), field.getValue().path("default").deepCopy());
                }
                fillDefaults(field.getValue(), object.path(field.getKey()));
            }
        } else {
            value.forEach(item -> fillDefaults(schema.path("items"), item));
        }
    }
}
