package io.flexcache.e2e.cluster.control;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flexcache.e2e.cluster.api.ApiKind;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.cluster.api.ObjectStore;
import java.util.List;
import java.util.Optional;

/** Gives each StatefulSet and Deployment at most one pod. Like the real one, a StatefulSet never replaces a pod that is not ready. */
public record Workloads(ObjectStore store) implements Runnable {
    private static final String REVISION = "controller-revision-hash";

    @Override
    public void run() {
        for (ApiKind kind : List.of(ApiKind.STATEFUL_SET, ApiKind.DEPLOYMENT)) {
            store.list(kind).forEach(workload -> keepPod(kind, workload));
        }
    }

    private void keepPod(ApiKind kind, ObjectNode workload) {
        String namespace = Json.namespace(workload);
        String name = Json.name(workload) + "-0";
        JsonNode template = workload.at("/spec/template");
        String revision = Integer.toHexString(template.hashCode());
        boolean wanted = workload.at("/spec/replicas").asInt(1) > 0 && !Json.isDeleted(workload);
        Optional<ObjectNode> pod = store.get(ApiKind.POD, namespace, name);
        if (pod.isPresent()) {
            boolean outdated =
                    !pod.get().at("/metadata/labels/" + REVISION).asText().equals(revision);
            if (!wanted || (outdated && (kind.equals(ApiKind.DEPLOYMENT) || Json.isReady(pod.get())))) {
                store.delete(ApiKind.POD, pod.get());
            }
        } else if (wanted
                && store.get(ApiKind.NAMESPACE, "", namespace)
                        .filter(home -> !Json.isDeleted(home))
                        .isPresent()) {
            ObjectNode made = Json.named(ApiKind.POD, namespace, name)
                    .set("spec", template.path("spec").deepCopy());
            made.withObject("/metadata").setAll(template.path("metadata").<ObjectNode>deepCopy());
            made.withObject("/metadata/labels").put(REVISION, revision);
            made.withArray("/metadata/ownerReferences")
                    .addObject()
                    .put("apiVersion", kind.apiVersion())
                    .put("kind", kind.kind())
                    .put("name", Json.name(workload))
                    .put("uid", Json.uid(workload));
            store.create(ApiKind.POD, namespace, made);
        }
        int generation = workload.at("/metadata/generation").asInt();
        if (workload.at("/status/observedGeneration").asInt() != generation) {
            store.edit(
                    kind,
                    workload,
                    changed -> changed.withObject("/status")
                            .put("observedGeneration", generation)
                            .put("replicas", wanted ? 1 : 0));
        }
    }
}
