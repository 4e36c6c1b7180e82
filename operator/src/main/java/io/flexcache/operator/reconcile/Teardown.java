package io.flexcache.operator.reconcile;

import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.flexcache.operator.apply.DataStorage;
import io.flexcache.operator.apply.NodePod;
import io.flexcache.operator.apply.OwnedObjects;
import io.flexcache.operator.apply.Place;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.status.Finding;
import io.flexcache.operator.status.StatusWriter;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Removes a deleted resource's objects. */
final class Teardown {
    private Teardown() {}

    /**
     * Acts only on a verdict that is already in the status. The node that could repeat it is the first thing to go, so
     * an operator that stops half way has to find it there.
     */
    static boolean finishes(Pass pass) {
        String verdict = StatusWriter.recordedReason(pass.resource, Finding.DELETING);
        if (Verdict.letsGo(verdict)) {
            remove(pass, Verdict.removesStorage(verdict));
            return true;
        }
        if (!pass.isGoing(pass.node.namespace())) {
            return false;
        }
        // Its pods are going whatever happens here, so waiting would only block the namespace for ever.
        places(pass).stream()
                .map(node -> new DataStorage(pass.objects, node))
                .forEach(storage -> storage.current().ifPresent(storage::retain));
        pass.consumerClaim.remove();
        return true;
    }

    private static void remove(Pass pass, boolean withStorage) {
        OwnedObjects objects = pass.objects;
        String name = pass.node.objectName();
        pass.consumerClaim.remove();
        // Nobody is left to end the node's wait for clients that a forced deletion leaves behind.
        Secret token = objects.cached(Secret.class, name).orElse(null);
        objects.allCached(Pod.class)
                .forEach(pod -> NodePod.admin(pod, token).ifPresent(admin -> pass.attempt(() -> admin.release(true))));
        Set<Node> places = places(pass);
        for (Node node : places) {
            objects.delete(StatefulSet.class, node.setName());
            objects.delete(ConfigMap.class, node.constituentName());
        }
        objects.allCached(PodDisruptionBudget.class).forEach(objects::delete);
        objects.delete(NetworkPolicy.class, name);
        objects.allCached(Service.class).forEach(objects::delete);
        objects.allCached(Secret.class).forEach(objects::delete);
        if (withStorage) {
            places.forEach(node -> new DataStorage(objects, node).remove());
        }
    }

    /** With the first, whose objects may be too new for the watches, and those whose claims are already going. */
    private static Set<Node> places(Pass pass) {
        var places = new LinkedHashSet<>(List.of(pass.node));
        Place.taken(pass.objects).forEach(places::add);
        pass.objects
                .allCached(PersistentVolumeClaim.class)
                .map(pass.node::placeOf)
                .forEach(places::add);
        return places;
    }
}
