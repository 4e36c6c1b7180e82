package io.flexcache.operator.status;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.ContainerState;
import io.fabric8.kubernetes.api.model.ContainerStateTerminated;
import io.fabric8.kubernetes.api.model.ContainerStateWaiting;
import io.fabric8.kubernetes.api.model.ContainerStatus;
import io.flexcache.admin.text.ErrorLine;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.resource.Obstacle;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Says why one container of a node's pod cannot start, or why it last ended. */
final class ContainerDiagnosis {
    private static final Set<String> IMAGE_FAILURES =
            Set.of("ErrImagePull", "ImagePullBackOff", "InvalidImageName", "ErrImageNeverPull");
    /** Each is either no failure, or one that the container's last end explains better. */
    private static final Set<String> UNTELLING = Set.of("ContainerCreating", "PodInitializing", "CrashLoopBackOff");

    private static final Pattern ABOUT_THE_OFFER = Pattern.compile("The offer |not an offer|needs an offer");

    private ContainerDiagnosis() {}

    static Optional<Obstacle> of(Node node, ContainerStatus container) {
        return Optional.ofNullable(container.getState())
                .map(ContainerState::getWaiting)
                .filter(waiting -> waiting.getReason() != null && !UNTELLING.contains(waiting.getReason()))
                .map(waiting -> held(container, waiting))
                .or(() -> Stream.of(container.getState(), container.getLastState())
                        .filter(Objects::nonNull)
                        .map(ContainerState::getTerminated)
                        .filter(Objects::nonNull)
                        .findFirst()
                        .map(end -> exit(node, container.getName(), end)));
    }

    private static Obstacle held(ContainerStatus container, ContainerStateWaiting waiting) {
        String words = requireNonNullElse(waiting.getMessage(), waiting.getReason());
        if (IMAGE_FAILURES.contains(waiting.getReason())) {
            return new Obstacle(
                    "BadImage",
                    "The image \"%s\" cannot be pulled (%s). Load it into the cluster, or correct spec.pod.image or the chart's image."
                            .formatted(container.getImage(), words));
        }
        return new Obstacle("PodTrouble", "%s: %s".formatted(waiting.getReason(), PodDiagnosis.sentence(words)));
    }

    private static Obstacle exit(Node node, String container, ContainerStateTerminated end) {
        if ("OOMKilled".equals(end.getReason())) {
            return new Obstacle("OutOfMemory", "The node ran out of memory. Raise spec.pod.resources.limits.memory.");
        }
        if ("StartError".equals(end.getReason())) {
            return new Obstacle("PodTrouble", "StartError: " + PodDiagnosis.sentence(end.getMessage()));
        }
        return requireNonNullElse(end.getMessage(), "")
                .lines()
                .filter(line -> line.startsWith(ErrorLine.PREFIX))
                .map(line -> line.substring(ErrorLine.PREFIX.length()))
                .reduce((_, last) -> last)
                .map(ContainerDiagnosis::lastWords)
                .orElseGet(() -> new Obstacle(
                        "NodeFailed",
                        "The container \"%s\" stopped with status %d. See: kubectl logs --previous %s -c %s -n %s"
                                .formatted(container, end.getExitCode(), node.podName(), container, node.namespace())));
    }

    private static Obstacle lastWords(String words) {
        if (words.startsWith("The encryption key")) {
            return new Obstacle("KeyRefused", words + " See the Secret of spec.storage.encryptionKeySecretName.");
        }
        if (ABOUT_THE_OFFER.matcher(words).find()) {
            return new Obstacle(
                    words.contains("offer expired") ? "OfferExpired" : "OfferRefused",
                    words
                            + " Put the new offer in the Secret or, if the origin is in this cluster, just delete the Secret.");
        }
        return new Obstacle(
                words.startsWith("Cannot enrol") ? "OriginUnreachable" : "NodeFailed",
                "The node cannot start. " + words);
    }
}
