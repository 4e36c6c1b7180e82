package io.flexcache.e2e.cluster.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.function.Supplier;

/** Gives a new object its address and its CRD's defaults. It checks nothing. */
public final class Admission {
    /** Holds a pod until its process has ended. */
    public static final String FINALIZER = "local.flexcache.io/in-use";

    private final ObjectStore store;
    private final Supplier<String> addresses;

    Admission(ObjectStore store, Supplier<String> addresses) {
        this.store = store;
        this.addresses = addresses;
    }

    void admit(ApiKind kind, boolean created, ObjectNode object) {
        if (created && kind.equals(ApiKind.POD)) {
            object.withArray("/metadata/finalizers").add(FINALIZER);
        }
        if (kind.equals(ApiKind.SERVICE) && !object.path("spec").hasNonNull("clusterIP")) {
            object.withObject("/spec").put("clusterIP", addresses.get());
        }
        store.get(ApiKind.CRD, "", kind.plural() + "." + kind.group())
                .ifPresent(crd -> fillDefaults(crd.at("/spec/versions/0/schema/openAPIV3Schema"), object));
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
