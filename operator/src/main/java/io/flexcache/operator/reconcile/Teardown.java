package io.flexcache.operator.reconcile;

import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.flexcache.operator.apply.NodePod;
import io.flexcache.operator.apply.OwnedObjects;
import io.flexcache.operator.status.Finding;
import io.flexcache.operator.status.StatusWriter;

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
        pass.storage.current().ifPresent(pass.storage::retain);
        pass.consumerClaim.remove();
        return true;
    }

    private static void remove(Pass pass, boolean withStorage) {
        OwnedObjects objects = pass.objects;
        String name = pass.node.objectName();
        pass.consumerClaim.remove();
        // Nobody is left to end the node's wait for clients that a forced deletion leaves behind.
        NodePod.admin(
                        pass.pod().orElse(null),
                        objects.cached(Secret.class, name).orElse(null))
                .ifPresent(admin -> pass.attempt(() -> admin.release(true)));
        objects.delete(StatefulSet.class, name);
        objects.delete(ConfigMap.class, name);
        objects.delete(NetworkPolicy.class, name);
        objects.allCached(Service.class).forEach(objects::delete);
        objects.allCached(Secret.class).forEach(objects::delete);
        if (withStorage) {
            pass.storage.remove();
        }
    }
}
