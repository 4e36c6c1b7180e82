package io.flexcache.e2e.cluster.api;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.stream.Stream;

/** Who a pod is to the API server, and what the stored roles and bindings let it do. Wildcards grant nothing here. */
public record ServiceAccount(String namespace, String name) {
    boolean may(ObjectStore store, ApiRequest request) {
        // A namespace is its own scope, so a Role in it can grant reading it.
        String scope = request.kind().equals(ApiKind.NAMESPACE) ? request.name() : request.namespace();
        return request.kind().equals(ApiKind.RULES_REVIEW)
                || rules(store, scope)
                        .anyMatch(rule -> Json.contains(
                                        rule.path("apiGroups"), request.kind().group())
                                && Json.contains(rule.path("resources"), request.resource())
                                && Json.contains(rule.path("verbs"), request.verb())
                                && (!rule.has("resourceNames")
                                        || Json.contains(rule.path("resourceNames"), request.name())));
    }

    Stream<JsonNode> rules(ObjectStore store, String scope) {
        return Stream.concat(
                        store.list(ApiKind.CLUSTER_ROLE_BINDING).stream(),
                        store.list(ApiKind.ROLE_BINDING).stream()
                                .filter(binding -> Json.namespace(binding).equals(scope)))
                .filter(binding -> binding.path("subjects")
                        .valueStream()
                        .anyMatch(subject -> subject.path("name").asText().equals(name)
                                && subject.path("namespace").asText().equals(namespace)))
                .flatMap(binding -> store
                        .get(
                                binding.at("/roleRef/kind").asText().equals("Role")
                                        ? ApiKind.ROLE
                                        : ApiKind.CLUSTER_ROLE,
                                scope,
                                binding.at("/roleRef/name").asText())
                        .stream())
                .flatMap(role -> role.path("rules").valueStream());
    }
}
