package io.flexcache.e2e.cluster.api;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Locale;

/** A kind of object that the API server knows. */
public record ApiKind(
        String group, String version, String kind, String plural, boolean namespaced, List<String> shortNames) {
    public static final ApiKind NAMESPACE = new ApiKind("", "v1", "Namespace", "namespaces", false, List.of("ns"));
    public static final ApiKind POD = namespaced("", "Pod");
    public static final ApiKind SERVICE = namespaced("", "Service");
    public static final ApiKind SECRET = namespaced("", "Secret");
    public static final ApiKind CONFIG_MAP = namespaced("", "ConfigMap");
    public static final ApiKind EVENT = namespaced("", "Event");
    public static final ApiKind CLAIM =
            new ApiKind("", "v1", "PersistentVolumeClaim", "persistentvolumeclaims", true, List.of("pvc"));
    public static final ApiKind VOLUME =
            new ApiKind("", "v1", "PersistentVolume", "persistentvolumes", false, List.of("pv"));
    public static final ApiKind STATEFUL_SET = namespaced("apps", "StatefulSet");
    public static final ApiKind DEPLOYMENT = namespaced("apps", "Deployment");
    static final ApiKind ROLE = namespaced("rbac.authorization.k8s.io", "Role");
    static final ApiKind ROLE_BINDING = namespaced(ROLE.group, "RoleBinding");
    static final ApiKind CLUSTER_ROLE = global(ROLE.group, "ClusterRole");
    static final ApiKind CLUSTER_ROLE_BINDING = global(ROLE.group, "ClusterRoleBinding");
    static final ApiKind CRD = new ApiKind(
            "apiextensions.k8s.io",
            "v1",
            "CustomResourceDefinition",
            "customresourcedefinitions",
            false,
            List.of("crd"));
    static final ApiKind RULES_REVIEW = global("authorization.k8s.io", "SelfSubjectRulesReview");

    static final List<ApiKind> BUILT_IN = List.of(
            NAMESPACE,
            POD,
            SERVICE,
            SECRET,
            CONFIG_MAP,
            EVENT,
            CLAIM,
            VOLUME,
            STATEFUL_SET,
            DEPLOYMENT,
            ROLE,
            ROLE_BINDING,
            CLUSTER_ROLE,
            CLUSTER_ROLE_BINDING,
            CRD,
            RULES_REVIEW,
            namespaced("", "ServiceAccount"),
            namespaced("coordination.k8s.io", "Lease"),
            new ApiKind("networking.k8s.io", "v1", "NetworkPolicy", "networkpolicies", true, List.of()));

    private static ApiKind namespaced(String group, String kind) {
        return new ApiKind(group, "v1", kind, kind.toLowerCase(Locale.ROOT) + "s", true, List.of());
    }

    private static ApiKind global(String group, String kind) {
        return new ApiKind(group, "v1", kind, kind.toLowerCase(Locale.ROOT) + "s", false, List.of());
    }

    static ApiKind definedBy(JsonNode crd) {
        JsonNode names = crd.at("/spec/names");
        return new ApiKind(
                crd.at("/spec/group").asText(),
                crd.at("/spec/versions/0/name").asText(),
                names.path("kind").asText(),
                names.path("plural").asText(),
                crd.at("/spec/scope").asText().equals("Namespaced"),
                names.path("shortNames").valueStream().map(JsonNode::asText).toList());
    }

    public String apiVersion() {
        return group.isEmpty() ? version : group + "/" + version;
    }

    String root() {
        return (group.isEmpty() ? "/api/" : "/apis/") + apiVersion();
    }

    String path(String namespace) {
        return root() + (namespaced ? "/namespaces/" + namespace : "") + "/" + plural;
    }
}
