package io.flexcache.operator.reconcile;

import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.crds.NodeSpec;
import io.flexcache.operator.desired.Workload;
import java.util.List;

/** What differs between an origin and a cache. Each pass that it is given is over one constituent. */
interface Duties<S extends NodeSpec> {
    /** Makes the role's own objects, and gives the pod once that can start. */
    Workload provision(Pass pass, S spec, Replicas replicas, PersistentVolumeClaim claim);

    /** Asks the node, adds its findings and figures, and gives the verdict on a deletion. */
    Verdict observe(Pass pass, S spec, AdminClient admin, boolean leaving);

    /** The same, for a node that does not answer. */
    Verdict observeSilence(Pass pass, S spec, Replicas replicas);

    /** The pods in this cluster of the node's caches. */
    List<Pod> cachePods(Pass pass, AdminClient admin);

    /** The verdict when an administrator forces the deletion. */
    Verdict forced(Pass pass, S spec);

    /** How many replicas the node is to have now. */
    default int replicas(Pass pass, S spec) {
        return spec.replicas();
    }
}
