package io.flexcache.e2e.cluster.control;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flexcache.e2e.cluster.api.Admission;
import io.flexcache.e2e.cluster.api.ApiKind;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.cluster.api.ObjectStore;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;

/** Deletes what has lost its owner, what a foreground deletion waits for, and all that is in a deleted namespace. */
public record GarbageCollector(ObjectStore store) implements Runnable {
    @Override
    public void run() {
        var objects = new IdentityHashMap<ObjectNode, ApiKind>();
        synchronized (store) {
            store.kinds().forEach(kind -> store.list(kind).forEach(object -> objects.put(object, kind)));
        }
        var keepers = new HashSet<String>();
        var owners = new HashSet<String>();
        var inhabited = new HashSet<String>();
        for (ObjectNode object : objects.keySet()) {
            if (!waitsForDependents(object)) {
                keepers.add(Json.uid(object));
            }
            owners.addAll(ownersOf(object));
            inhabited.add(Json.namespace(object));
        }
        objects.forEach((object, kind) -> {
            List<String> own = ownersOf(object);
            boolean homeless = kind.namespaced()
                    && store.get(ApiKind.NAMESPACE, "", Json.namespace(object))
                            .filter(Json::isDeleted)
                            .isPresent();
            if (homeless || (!own.isEmpty() && own.stream().noneMatch(keepers::contains))) {
                store.delete(kind, object);
            }
            if (waitsForDependents(object) && !owners.contains(Json.uid(object))) {
                store.release(kind, object, ObjectStore.FOREGROUND_FINALIZER);
            }
            if (kind.equals(ApiKind.NAMESPACE) && Json.isDeleted(object) && !inhabited.contains(Json.name(object))) {
                store.release(kind, object, Admission.FINALIZER);
            }
        });
    }

    private static boolean waitsForDependents(JsonNode object) {
        return Json.isDeleted(object)
                && Json.contains(object.at("/metadata/finalizers"), ObjectStore.FOREGROUND_FINALIZER);
    }

    private static List<String> ownersOf(JsonNode object) {
        return object.at("/metadata/ownerReferences")
                .valueStream()
                .map(owner -> owner.path("uid").asText())
                .toList();
    }
}
