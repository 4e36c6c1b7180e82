package io.flexcache.operator.reconcile;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodCondition;
import io.flexcache.operator.apply.NodePod;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Decides whom a stopping node stays up for. A pod cannot unmount from a server that is gone, and a cache cannot flush
 * to one, so it stays for those that are leaving with it. The others only pause until it is back.
 *
 * @param pod the node's own
 * @param isGoing whether a namespace is being deleted, so that its pods will not be back
 */
record Stop(Pod pod, Predicate<String> isGoing, Instant now) {
    /** A drain evicts a machine's pods together, but not at one instant. */
    private static final Duration EVICTION_SPREAD = Duration.ofSeconds(10);
    /** A pod this far past its deadline is stuck for a reason of its own, and must not slow every restart. */
    private static final Duration STUCK = Duration.ofMinutes(1);

    /** The names of those to stay for, among the pods that mount the node or are its caches. */
    List<String> awaited(List<Pod> dependants) {
        return dependants.stream()
                .filter(dependant -> isLeaving(dependant) || mayBeNext(dependant) || goesWithItsNamespace(dependant))
                .map(dependant -> dependant.getMetadata().getName())
                .sorted()
                .toList();
    }

    /** An evicted pod may have to wait for its machine, and other sites would wait as long for what it has not flushed. */
    boolean comesBackSoon() {
        return !goesWithItsNamespace(pod) && eviction().isEmpty();
    }

    private Optional<Instant> eviction() {
        return NodePod.condition(pod, "DisruptionTarget")
                .filter(condition -> "True".equals(condition.getStatus()))
                .map(PodCondition::getLastTransitionTime)
                .map(Instant::parse);
    }

    private boolean goesWithItsNamespace(Pod any) {
        return isGoing.test(any.getMetadata().getNamespace());
    }

    private boolean isLeaving(Pod dependant) {
        return dependant.isMarkedForDeletion()
                && now.isBefore(Instant.parse(dependant.getMetadata().getDeletionTimestamp())
                        .plus(STUCK));
    }

    private boolean mayBeNext(Pod dependant) {
        return eviction()
                        .filter(since -> now.isBefore(since.plus(EVICTION_SPREAD)))
                        .isPresent()
                && pod.getSpec().getNodeName().equals(dependant.getSpec().getNodeName())
                && dependant.getMetadata().getOwnerReferences().stream()
                        .noneMatch(owner -> "DaemonSet".equals(owner.getKind()));
    }
}
