package io.flexcache.operator.replica;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.Affinity;
import io.fabric8.kubernetes.api.model.AffinityBuilder;
import io.fabric8.kubernetes.api.model.NodeAffinity;
import io.fabric8.kubernetes.api.model.NodeSelector;
import io.fabric8.kubernetes.api.model.NodeSelectorRequirement;
import io.fabric8.kubernetes.api.model.NodeSelectorTerm;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.VolumeNodeAffinity;
import io.flexcache.crds.NodeSpec;
import io.flexcache.crds.PodOptions;
import io.flexcache.crds.StorageSpec;
import io.flexcache.operator.apply.DataStorage;
import io.flexcache.operator.apply.Place;
import io.flexcache.operator.desired.Claims;
import io.flexcache.operator.resource.Node;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Whether a pod's disk is where the spec wants it. One that is not has to be replaced, since a disk cannot follow its pod. */
public final class Placement {
    private Placement() {}

    public static boolean isMisplaced(Place place, NodeSpec spec) {
        return place.claim()
                        .filter(claim ->
                                DataStorage.isBound(claim) && hasOtherClass(place.node(), claim, spec.storage()))
                        .isPresent()
                || isStranded(place, spec);
    }

    public static boolean hasOtherClass(Node node, PersistentVolumeClaim claim, StorageSpec storage) {
        String wanted = storage.storageClassName();
        Map<String, String> marks = claim.getMetadata().getAnnotations();
        // An adopted claim that lacks the mark is about to get it.
        String asked = marks.getOrDefault(
                Claims.ASKED_CLASS_ANNOTATION,
                node.uid().equals(marks.get(Claims.MADE_FOR_ANNOTATION)) ? null : wanted);
        return wanted != null && !wanted.equals(claim.getSpec().getStorageClassName()) && !wanted.equals(asked);
    }

    /**
     * The operator does not read machines' labels, so it can be sure only where the volume and the spec name the same label.
     * Replicas move whenever it is in doubt, which costs their clients nothing; a lone pod tries a restart.
     */
    private static boolean isStranded(Place place, NodeSpec spec) {
        List<NodeSelectorTerm> reach = place.volume()
                .map(volume -> volume.getSpec().getNodeAffinity())
                .map(VolumeNodeAffinity::getRequired)
                .map(NodeSelector::getNodeSelectorTerms)
                .orElse(List.of());
        if (reach.isEmpty()) {
            return false;
        }
        PodOptions wanted = spec.pod();
        boolean changed = template(place)
                .filter(pod -> !pod.getNodeSelector().equals(wanted.nodeSelector())
                        || !required(pod.getAffinity()).equals(required(wanted.affinity())))
                .isPresent();
        boolean confined =
                !wanted.nodeSelector().isEmpty() || !required(wanted.affinity()).isEmpty();
        return (changed && confined && spec.replicas() > 1) || reach.stream().allMatch(term -> excludes(wanted, term));
    }

    private static boolean excludes(PodOptions pod, NodeSelectorTerm volume) {
        List<NodeSelectorTerm> terms = required(pod.affinity());
        return pod.nodeSelector().entrySet().stream()
                        .anyMatch(label -> contradicts(
                                new NodeSelectorRequirement(label.getKey(), "In", List.of(label.getValue())), volume))
                || (!terms.isEmpty()
                        && terms.stream()
                                .allMatch(term -> term.getMatchExpressions().stream()
                                        .anyMatch(rule -> contradicts(rule, volume))));
    }

    private static boolean contradicts(NodeSelectorRequirement rule, NodeSelectorTerm volume) {
        return volume.getMatchExpressions().stream()
                .filter(has -> has.getKey().equals(rule.getKey()) && "In".equals(has.getOperator()))
                .anyMatch(has -> switch (String.valueOf(rule.getOperator())) {
                    case "In" -> Collections.disjoint(rule.getValues(), has.getValues());
                    case "NotIn" -> rule.getValues().containsAll(has.getValues());
                    default -> false;
                });
    }

    private static List<NodeSelectorTerm> required(@Nullable Affinity affinity) {
        return Optional.ofNullable(affinity)
                .map(Affinity::getNodeAffinity)
                .map(NodeAffinity::getRequiredDuringSchedulingIgnoredDuringExecution)
                .map(NodeSelector::getNodeSelectorTerms)
                .orElse(List.of());
    }

    /** The spec's options, but that a misplaced pod stays with its disk until it is dropped. */
    public static PodOptions options(Place place, NodeSpec spec) {
        PodOptions wanted = spec.pod();
        return template(place)
                .filter(_ -> isMisplaced(place, spec))
                .map(pod -> new PodOptions(
                        wanted.image(),
                        wanted.imagePullSecrets(),
                        wanted.resources(),
                        pod.getNodeSelector(),
                        pod.getTolerations(),
                        withMachinesOf(pod.getAffinity(), wanted.affinity()),
                        wanted.priorityClassName(),
                        wanted.labels(),
                        wanted.annotations(),
                        wanted.terminationGracePeriodSeconds()))
                .orElse(wanted);
    }

    private static @Nullable Affinity withMachinesOf(@Nullable Affinity before, @Nullable Affinity wanted) {
        if (required(before).equals(required(wanted))) {
            return wanted;
        }
        Affinity mixed = new AffinityBuilder(requireNonNullElse(wanted, new Affinity()))
                .withNodeAffinity(before == null ? null : before.getNodeAffinity())
                .build();
        return mixed.equals(new Affinity()) ? null : mixed;
    }

    private static Optional<PodSpec> template(Place place) {
        return place.set().map(set -> set.getSpec().getTemplate().getSpec());
    }
}
