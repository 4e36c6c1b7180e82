package io.flexcache.operator.status;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.ContainerStatus;
import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodCondition;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.flexcache.operator.apply.DataStorage;
import io.flexcache.operator.apply.NodePod;
import io.flexcache.operator.desired.Workload;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.resource.Obstacle;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Says why a node's pod is not ready, in Kubernetes' own words, and what to do about it.
 *
 * @param events an object's events, newest first. Each call is a request, so they are asked for only when its status
 *     does not tell
 */
public record PodDiagnosis(Node node, Function<HasMetadata, List<Event>> events, Instant now) {
    /** A new pod's first mount often fails once with nothing wrong. */
    private static final Duration SETTLING = Duration.ofSeconds(5);

    private static final Duration SLOW_PROVISIONING = Duration.ofMinutes(1);
    private static final Duration OVERDUE = Duration.ofSeconds(30);

    public Obstacle of(@Nullable StatefulSet set, @Nullable Pod pod, @Nullable PersistentVolumeClaim claim) {
        if (pod == null || pod.getStatus() == null) {
            return Optional.ofNullable(set).flatMap(this::refusal).orElseGet(() -> starting("Waiting for the pod."));
        }
        if (pod.isMarkedForDeletion()) {
            return stopping(pod);
        }
        return ended(pod)
                .or(() -> unplaced(pod, claim))
                .or(() -> containers(pod)
                        .filter(container -> !Boolean.TRUE.equals(container.getReady()))
                        .flatMap(container -> ContainerDiagnosis.of(node, container).stream())
                        .findFirst())
                .or(() -> lost(pod))
                .or(() -> complaint(pod))
                .orElseGet(() -> starting("The node is starting."));
    }

    private static Obstacle starting(String message) {
        return new Obstacle("Starting", message);
    }

    /** A quota, a missing priority class or an admission policy shows only in the StatefulSet's events. */
    private Optional<Obstacle> refusal(StatefulSet set) {
        return newest(set)
                .filter(event -> "FailedCreate".equals(event.getReason()))
                .map(event -> new Obstacle(
                        "PodRejected",
                        "Kubernetes refuses the pod: %s Change spec.pod, or what forbids it."
                                .formatted(sentence(event.getMessage()))));
    }

    private Obstacle stopping(Pod pod) {
        String deadline = pod.getMetadata().getDeletionTimestamp();
        if (!isOlder(deadline, OVERDUE)) {
            return new Obstacle(Finding.STOPPING, "The pod is stopping.");
        }
        return new Obstacle(
                "PodStuck",
                "The pod should have been gone at %s, and no other starts until it is. Check the Kubernetes node %s, and the pod's finalizers."
                        .formatted(deadline, pod.getSpec().getNodeName()));
    }

    /** Evicted, or refused by its kubelet. */
    private static Optional<Obstacle> ended(Pod pod) {
        return Optional.ofNullable(pod.getStatus().getReason())
                .filter(_ -> "Failed".equals(pod.getStatus().getPhase()))
                .map(reason -> new Obstacle(
                        "PodFailed",
                        "The kubelet ended the pod (%s): %s"
                                .formatted(reason, sentence(pod.getStatus().getMessage()))));
    }

    /** A claim that waits for its first consumer is unbound because the pod has no place, and not the reverse. */
    private Optional<Obstacle> unplaced(Pod pod, @Nullable PersistentVolumeClaim claim) {
        Optional<PodCondition> refused =
                NodePod.condition(pod, "PodScheduled").filter(condition -> "False".equals(condition.getStatus()));
        Optional<String> words = refused.map(PodCondition::getMessage).map(PodDiagnosis::sentence);
        boolean aboutVolumes = words.map(text -> text.contains("unbound") || text.contains("VolumeBinding"))
                .orElse(true);
        if (aboutVolumes && claim != null && !DataStorage.isBound(claim)) {
            return Optional.of(unbound(pod, claim, words.orElse("")));
        }
        return words.map(text -> new Obstacle(
                "Unschedulable", "The pod cannot be placed: %s Change spec.pod, or add a node.".formatted(text)));
    }

    /** Slowness counts from the pod, since a cache's claim may have waited long for it. */
    private Obstacle unbound(Pod pod, PersistentVolumeClaim claim, String schedulersWords) {
        List<Event> history = events.apply(claim);
        return history.stream()
                .filter(event -> String.valueOf(event.getReason()).contains("Failed"))
                .findFirst()
                .map(event -> sentence(event.getMessage()))
                .or(() -> Optional.of(
                                history.isEmpty()
                                        ? schedulersWords
                                        : sentence(history.getFirst().getMessage()))
                        .filter(_ -> isOlder(pod.getMetadata().getCreationTimestamp(), SLOW_PROVISIONING)))
                .map(words -> new Obstacle(
                        "ClaimUnbound",
                        "The claim \"%s\" has no volume: %s Check that its storage class exists and has room."
                                .formatted(node.dataClaimName(), words)))
                .orElseGet(
                        () -> starting("Waiting for the volume of the claim \"%s\".".formatted(node.dataClaimName())));
    }

    /** When a kubelet falls silent, the control plane marks the pod and leaves its containers as last reported. */
    private Optional<Obstacle> lost(Pod pod) {
        List<ContainerStatus> containers = pod.getStatus().getContainerStatuses();
        if (containers.isEmpty() || !containers.stream().allMatch(each -> Boolean.TRUE.equals(each.getReady()))) {
            return Optional.empty();
        }
        return NodePod.condition(pod, "Ready")
                .filter(condition -> !"True".equals(condition.getStatus()))
                .flatMap(condition -> Optional.ofNullable(condition.getMessage())
                        .or(() -> newest(pod).filter(PodDiagnosis::isWarning).map(Event::getMessage)))
                .map(words -> new Obstacle(
                        "HostNotReady",
                        "Kubernetes does not count the pod as ready: %s See: kubectl describe node %s"
                                .formatted(sentence(words), pod.getSpec().getNodeName())));
    }

    /** Mounts, the sandbox and probes fail only in events. The startup probe fails at every start, and a replica's readiness until it has joined. */
    private Optional<Obstacle> complaint(Pod pod) {
        if (!isOlder(pod.getMetadata().getCreationTimestamp(), SETTLING)) {
            return Optional.empty();
        }
        String routine = Workload.isReplica(pod.getSpec()) ? "(Startup|Readiness) probe.*" : "Startup probe.*";
        return newest(pod)
                .filter(PodDiagnosis::isWarning)
                .filter(event ->
                        !Set.of("FailedScheduling", "DNSConfigForming").contains(String.valueOf(event.getReason())))
                .filter(event -> !String.valueOf(event.getMessage()).matches("(?s)" + routine))
                .map(event -> new Obstacle(
                        "PodTrouble", "%s: %s".formatted(event.getReason(), sentence(event.getMessage()))));
    }

    private static Stream<ContainerStatus> containers(Pod pod) {
        return Stream.concat(
                pod.getStatus().getInitContainerStatuses().stream(), pod.getStatus().getContainerStatuses().stream());
    }

    private Optional<Event> newest(HasMetadata object) {
        return events.apply(object).stream().findFirst();
    }

    private static boolean isWarning(Event event) {
        return "Warning".equals(event.getType());
    }

    private boolean isOlder(@Nullable String time, Duration age) {
        return time != null && Instant.parse(time).plus(age).isBefore(now);
    }

    static String sentence(@Nullable String words) {
        String text = requireNonNullElse(words, "no reason given").strip();
        return text.endsWith(".") ? text : text + ".";
    }
}
