package io.flexcache.operator.apply;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.PersistentVolume;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.apps.StatefulSetBuilder;
import io.flexcache.operator.desired.Workload;
import io.flexcache.operator.resource.Node;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What exists for one pod of a resource, as the watches have it.
 *
 * @param volume the one that the claim is bound to
 */
public record Place(
        Node node,
        Optional<StatefulSet> set,
        Optional<Pod> pod,
        Optional<PersistentVolumeClaim> claim,
        Optional<PersistentVolume> volume) {

    private static final long SHORT_GRACE_SECONDS = 5;

    public static Place of(OwnedObjects objects, Node node) {
        Optional<PersistentVolumeClaim> claim = objects.cached(PersistentVolumeClaim.class, node.dataClaimName());
        return new Place(
                node,
                objects.cached(StatefulSet.class, node.setName()),
                objects.cached(Pod.class, node.podName()),
                claim,
                claim.filter(DataStorage::isBound)
                        .flatMap(bound -> objects.cached(
                                PersistentVolume.class, bound.getSpec().getVolumeName())));
    }

    /** The places that have a StatefulSet, a claim or a replica's Service. Those objects are the only record of them. */
    public static Stream<Node> taken(OwnedObjects objects) {
        Node whole = objects.node();
        return Stream.<Stream<? extends HasMetadata>>of(
                        objects.allCached(StatefulSet.class),
                        objects.allCached(PersistentVolumeClaim.class)
                                .filter(claim ->
                                        isNamed(claim, whole.placeOf(claim).dataClaimName())),
                        objects.allCached(Service.class)
                                .filter(service ->
                                        isNamed(service, whole.placeOf(service).replicaServiceName())))
                .flatMap(found ->
                        found.filter(object -> !object.isMarkedForDeletion()).map(whole::placeOf))
                .distinct();
    }

    /** The places that have a retained volume, which may be all that a deleted namespace has left. */
    public static Stream<Node> retained(OwnedObjects objects) {
        return objects.allCached(PersistentVolume.class)
                .filter(DataStorage::isRetained)
                .map(objects.node()::placeOf)
                .distinct();
    }

    private static boolean isNamed(HasMetadata object, String name) {
        return object.getMetadata().getName().equals(name);
    }

    public String name() {
        return node.podName();
    }

    public boolean isReady() {
        return pod.filter(NodePod::isReady).isPresent();
    }

    /** Whether its pod is ready, and no restart of it is under way. */
    public boolean isSteady() {
        return isReady()
                && set.filter(found -> NodePod.runs(pod.orElseThrow(), found)).isPresent();
    }

    /** Whether its pod is, or is to be, started as a replica. */
    public boolean isReplica() {
        return set.filter(found ->
                        Workload.isReplica(found.getSpec().getTemplate().getSpec()))
                .isPresent();
    }

    /** Whether it has a disk that is here to stay, and that is not waiting to be filled. */
    public boolean holdsData() {
        return claim.filter(found ->
                        DataStorage.isBound(found) && !found.isMarkedForDeletion() && !DataStorage.isRebuilding(found))
                .isPresent();
    }

    public boolean isLosingItsClaim() {
        return claim.filter(HasMetadata::isMarkedForDeletion).isPresent();
    }

    /** Stops a pod that has nothing to flush and nobody to wait for, and keeps all else. */
    public void stop(OwnedObjects objects) {
        // This comes first, since a kubelet keeps to the grace period that it first heard of.
        pod.filter(found -> !found.isMarkedForDeletion())
                .ifPresent(found -> objects.client()
                        .resource(found)
                        .withGracePeriod(SHORT_GRACE_SECONDS)
                        .delete());
        set.filter(found -> found.getSpec().getReplicas() > 0)
                .ifPresent(found -> objects.client()
                        .resource(new StatefulSetBuilder(found)
                                .editSpec()
                                .withReplicas(0)
                                .endSpec()
                                .build())
                        // Deleting the pod has just changed the set's status.
                        .unlock()
                        .update());
    }

    /** Gives up the disk first, so that whoever finds the rest knows that nothing in it is needed. */
    public void remove(OwnedObjects objects) {
        new DataStorage(objects, node).remove();
        objects.delete(StatefulSet.class, node.setName());
        objects.delete(Service.class, node.replicaServiceName());
    }
}
