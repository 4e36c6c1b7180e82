package io.flexcache.e2e.cluster.api;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Locale;

/** A kind of object that the API server knows. */
public record ApiKind(String group, String version, String kind, String plural, boolean namespaced) {
    public static final ApiKind POD = namespaced("", "Pod");
    public static final ApiKind SERVICE = namespaced("", "Service");
    public static final ApiKind SECRET = namespaced("", "Secret");
    public static final ApiKind CONFIG_MAP = namespaced("", "ConfigMap");
    public static final ApiKind EVENT = namespaced("", "Event");
    public static final ApiKind CLAIM = namespaced("", "PersistentVolumeClaim");
    public static final ApiKind VOLUME = global("", "PersistentVolume");
    public static final ApiKind STATEFUL_SET = namespaced("apps", "StatefulSet");
    public static final ApiKind DEPLOYMENT = namespaced("apps", "Deployment");
    static final ApiKind CRD = global("apiextensions.k8s.io", "CustomResourceDefinition");
    static final ApiKind RULES_REVIEW = global("authorization.k8s.io", "SelfSubjectRulesReview");

    static final List<ApiKind> BUILT_IN = List.of(
            POD,
            SERVICE,
            SECRET,
            CONFIG_MAP,
            EVENT,
            CLAIM,
            VOLUME,
            STATEFUL_SET,
            DEPLOYMENT,
            CRD,
            RULES_REVIEW,
            // These are stored, and mean nothing.
            global("", "Namespace"),
            namespaced("", "ServiceAccount"),
            namespaced("rbac.authorization.k8s.io", "Role"),
            namespaced("rbac.authorization.k8s.io", "RoleBinding"),
            global("rbac.authorization.k8s.io", "ClusterRole"),
            global("rbac.authorization.k8s.io", "ClusterRoleBinding"),
            namespaced("policy", "PodDisruptionBudget"),
            namespaced("coordination.k8s.io", "Lease"),
            new ApiKind("networking.k8s.io", "v1", "NetworkPolicy", "networkpolicies", true));

    private static ApiKind namespaced(String group, String kind) {
        return new ApiKind(group, "v1", kind, kind.toLowerCase(Locale.ROOT) + "s", true);
    }

    private static ApiKind global(String group, String kind) {
        return new ApiKind(group, "v1", kind, kind.toLowerCase(Locale.ROOT) + "s", false);
    }

    static ApiKind definedBy(JsonNode crd) {
        return new ApiKind(
                crd.at("/spec/group").asText(),
                crd.at("/spec/versions/0/name").asText(),
                crd.at("/spec/names/kind").asText(),
                crd.at("/spec/names/plural").asText(),
                true);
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
