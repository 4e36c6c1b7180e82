package io.flexcache.operator.reconcile;

import io.fabric8.kubernetes.api.model.Pod;
import io.flexcache.operator.apply.NodePod;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/**
 * Decides whom a stopping node stays up for. A pod cannot unmount from a server that is gone, and a cache cannot flush
 * to one, so it stays for those that are leaving with it. The others only pause until it is back.
 *
 * @param pod the node's own, which is being deleted
 * @param namespaceGoes whether its namespace is being deleted, so that it will not be back
 */
record Stop(Pod pod, boolean namespaceGoes, Instant now) {
    /** A drain evicts a machine's pods together, but not at one instant. */
    private static final Duration EVICTION_SPREAD = Duration.ofSeconds(10);
    /** A pod this far past its deadline is stuck for a reason of its own, and must not slow every restart. */
    private static final Duration STUCK = Duration.ofMinutes(1);

    /** The names of those to stay for, among the pods that mount the node or are its caches. */
    List<String> awaited(List<Pod> dependants) {
        return dependants.stream()
                .filter(dependant -> goesWithTheNamespace(dependant) || isLeaving(dependant) || mayBeNext(dependant))
                .map(dependant -> dependant.getMetadata().getName())
                .sorted()
                .toList();
    }

    /** An evicted pod may have to wait for its machine, and other sites would wait as long for what it has not flushed. */
    boolean comesBackSoon() {
        return !namespaceGoes && !isEvicted();
    }

    private boolean isEvicted() {
        return NodePod.condition(pod, "DisruptionTarget")
                .filter(condition -> "True".equals(condition.getStatus()))
                .isPresent();
    }

    private boolean goesWithTheNamespace(Pod dependant) {
        return namespaceGoes
                && pod.getMetadata()
                        .getNamespace()
                        .equals(dependant.getMetadata().getNamespace());
    }

    private boolean isLeaving(Pod dependant) {
        return dependant.isMarkedForDeletion()
                && now.isBefore(deadline(dependant).plus(STUCK));
    }

    private boolean mayBeNext(Pod dependant) {
        return isEvicted()
                && now.isBefore(deadline(pod)
                        .minusSeconds(pod.getMetadata().getDeletionGracePeriodSeconds())
                        .plus(EVICTION_SPREAD))
                && pod.getSpec().getNodeName().equals(dependant.getSpec().getNodeName())
                && dependant.getMetadata().getOwnerReferences().stream()
                        .noneMatch(owner -> "DaemonSet".equals(owner.getKind()));
    }

    private static Instant deadline(Pod deleted) {
        return Instant.parse(deleted.getMetadata().getDeletionTimestamp());
    }
}
