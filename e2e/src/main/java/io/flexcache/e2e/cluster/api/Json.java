package io.flexcache.e2e.cluster.api;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flexcache.admin.api.AdminJson;
import java.util.Optional;

/** Short ways to read and make Kubernetes objects as JSON. */
public final class Json {
    private Json() {}

    public static ObjectNode object() {
        return JsonNodeFactory.instance.objectNode();
    }

    public static ObjectNode parse(String json) {
        try {
            return (ObjectNode) AdminJson.MAPPER.readTree(json);
        } catch (JsonProcessingException e) {
            throw new ApiRefusal(400, "BadRequest", e.getOriginalMessage());
        }
    }

    public static ObjectNode named(ApiKind kind, String namespace, String name) {
        ObjectNode object = object().put("apiVersion", kind.apiVersion()).put("kind", kind.kind());
        object.putObject("metadata").put("name", name).put("namespace", kind.namespaced() ? namespace : null);
        return object;
    }

    public static String name(JsonNode object) {
        return object.at("/metadata/name").asText("");
    }

    public static String namespace(JsonNode object) {
        return object.at("/metadata/namespace").asText("");
    }

    public static String uid(JsonNode object) {
        return object.at("/metadata/uid").asText("");
    }

    public static boolean isDeleted(JsonNode object) {
        return object.path("metadata").hasNonNull("deletionTimestamp");
    }

    public static boolean isReady(JsonNode pod) {
        return pod.at("/status/conditions")
                .valueStream()
                .anyMatch(condition -> condition.path("type").asText().equals("Ready")
                        && condition.path("status").asText().equals("True"));
    }

    /** A condition of the resource's present generation, if it has this status or reason. */
    public static Optional<JsonNode> condition(JsonNode resource, String type, String statusOrReason) {
        long generation = resource.at("/metadata/generation").asLong();
        return resource.at("/status/conditions")
                .valueStream()
                .filter(condition -> condition.path("type").asText().equals(type)
                        && condition.path("observedGeneration").asLong() == generation
                        && (condition.path("status").asText().equals(statusOrReason)
                                || condition.path("reason").asText().equals(statusOrReason)))
                .findFirst();
    }

    /** A JSON merge patch. */
    static JsonNode merge(JsonNode target, JsonNode patch) {
        if (!patch.isObject()) {
            return patch;
        }
        ObjectNode merged = target.isObject() ? target.deepCopy() : object();
        for (var field : patch.properties()) {
            if (field.getValue().isNull()) {
                merged.remove(field.getKey());
            } else {
                merged.set(field.getKey(), merge(merged.path(field.getKey()), field.getValue()));
            }
        }
        return merged;
    }
}
