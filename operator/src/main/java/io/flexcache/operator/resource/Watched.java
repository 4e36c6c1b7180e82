package io.flexcache.operator.resource;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.api.model.Namespaced;
import io.fabric8.kubernetes.client.CustomResource;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.Role;
import io.flexcache.crds.Names;

/**
 * A resource whose spec and status stay JSON until it is reconciled. A watch that decoded them would stop at the first
 * one that it could not read, and take all the others with it.
 */
public abstract class Watched extends CustomResource<JsonNode, JsonNode> implements Namespaced {
    private static final long serialVersionUID = 1;

    public abstract Role role();

    public final Node node() {
        return new Node(
                role(),
                getMetadata().getNamespace(),
                getMetadata().getName(),
                getMetadata().getUid());
    }

    public final <T> T spec(Class<T> type) {
        try {
            return requireNonNull(AdminJson.MAPPER.treeToValue(getSpec(), type));
        } catch (JsonProcessingException e) {
            throw new Obstacle(
                    "UnreadableSpec",
                    "The spec cannot be read: %s. Correct it, or upgrade the operator."
                            .formatted(e.getOriginalMessage()));
        }
    }

    /** The status as last written; empty at first. */
    public final ObjectNode state() {
        return getStatus() instanceof ObjectNode status ? status : JsonNodeFactory.instance.objectNode();
    }

    public final boolean mayDiscardData() {
        return "true".equals(getMetadata().getAnnotations().get(Names.DISCARD_ANNOTATION));
    }
}
