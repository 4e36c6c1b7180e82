package io.flexcache.operator.replica;

import io.fabric8.kubernetes.api.model.PersistentVolume;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaimStatus;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.client.utils.Serialization;
import io.flexcache.admin.api.Role;
import io.flexcache.crds.OriginSpec;
import io.flexcache.operator.apply.Place;
import io.flexcache.operator.desired.Claims;
import io.flexcache.operator.desired.Workload;
import io.flexcache.operator.resource.Node;
import java.util.List;
import java.util.Optional;

/** The objects of a running origin's pod, whose disk is of the class "slow" and lies in the zone "a". */
final class Places {
    static final Node NODE = new Node(Role.ORIGIN, "ns", "o", "uid");

    private Places() {}

    static OriginSpec spec(int replicas, String storageClass, String pod) {
        return Serialization.unmarshal(
                """
                replicas: %d
                storage: {size: 1Gi, storageClassName: %s}
                pod: {imagePullSecrets: [], tolerations: [], labels: {}, annotations: {}, %s}
                """.formatted(replicas, storageClass, pod.contains("nodeSelector:") ? pod : "nodeSelector: {}, " + pod),
                OriginSpec.class);
    }

    static Place running(int replica, String machine, boolean ready) {
        Node node = NODE.withReplica(replica);
        OriginSpec spec = spec(1, "slow", "");
        PersistentVolumeClaim claim = Claims.data(node, spec.storage());
        claim.setStatus(Serialization.unmarshal("phase: Bound", PersistentVolumeClaimStatus.class));
        Pod pod = Serialization.unmarshal("""
                kind: Pod
                apiVersion: v1
                metadata: {creationTimestamp: "2027-01-01T00:00:00Z"}
                spec: {nodeName: %s}
                status: {conditions: [{type: Ready, status: "%s"}]}
                """.formatted(machine, ready ? "True" : "False"), Pod.class);
        PersistentVolume volume = Serialization.unmarshal("""
                kind: PersistentVolume
                apiVersion: v1
                spec: {nodeAffinity: {required: {nodeSelectorTerms: [{matchExpressions: [{key: zone, operator: In, values: [a]}]}]}}}
                """, PersistentVolume.class);
        StatefulSet set = new Workload(node, spec.pod(), "image", List.of(), null).statefulSet();
        return new Place(node, Optional.of(set), Optional.of(pod), Optional.of(claim), Optional.of(volume));
    }
}
