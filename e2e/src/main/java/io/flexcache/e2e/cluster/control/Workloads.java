package io.flexcache.e2e.cluster.control;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flexcache.e2e.cluster.api.ApiKind;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.cluster.api.ObjectStore;
import java.util.HashSet;
import java.util.List;

/** Gives each StatefulSet and Deployment one pod, of its present template. */
public record Workloads(ObjectStore store) implements Runnable {
    private static final String REVISION = "controller-revision-hash";

    @Override
    public void run() {
        var wanted = new HashSet<String>();
        for (ApiKind kind : List.of(ApiKind.STATEFUL_SET, ApiKind.DEPLOYMENT)) {
            store.list(kind).forEach(workload -> wanted.add(ensurePod(workload)));
        }
        store.list(ApiKind.POD).stream()
                .filter(pod ->
                        !wanted.contains(pod.at("/metadata/labels/" + REVISION).asText()))
                .forEach(pod -> store.delete(ApiKind.POD, pod));
    }

    /** Gives the revision that the pod should have. */
    private String ensurePod(ObjectNode workload) {
        String namespace = Json.namespace(workload);
        String name = Json.name(workload) + "-0";
        JsonNode template = workload.at("/spec/template");
        String revision = Json.uid(workload) + "-" + Integer.toHexString(template.hashCode());
        if (store.get(ApiKind.POD, namespace, name).isEmpty()) {
            ObjectNode made = Json.named(ApiKind.POD, namespace, name)
                    .set("spec", template.path("spec").deepCopy());
            made.withObject("/metadata").setAll(template.path("metadata").<ObjectNode>deepCopy());
            made.withObject("/metadata/labels").put(REVISION, revision);
            store.create(ApiKind.POD, namespace, made);
        }
        return revision;
    }
}
