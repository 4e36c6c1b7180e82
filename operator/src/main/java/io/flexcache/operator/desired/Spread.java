package io.flexcache.operator.desired;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.Affinity;
import io.fabric8.kubernetes.api.model.AffinityBuilder;
import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.WeightedPodAffinityTerm;
import io.fabric8.kubernetes.api.model.WeightedPodAffinityTermBuilder;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudgetBuilder;
import io.flexcache.operator.resource.Node;
import org.jspecify.annotations.Nullable;

/** Keeps a resource's pods from failing, or being taken away, together. */
public final class Spread {
    private Spread() {}

    /** A preference, so that a small cluster still runs them all. The spec's own affinity can make it a rule. */
    static Affinity apart(Node node, @Nullable Affinity given) {
        return new AffinityBuilder(requireNonNullElse(given, new Affinity()))
                .editOrNewPodAntiAffinity()
                .addToPreferredDuringSchedulingIgnoredDuringExecution(
                        avoiding(node, "kubernetes.io/hostname"), avoiding(node, "topology.kubernetes.io/zone"))
                .endPodAntiAffinity()
                .build();
    }

    private static WeightedPodAffinityTerm avoiding(Node node, String topology) {
        return new WeightedPodAffinityTermBuilder()
                .withWeight(100)
                .withNewPodAffinityTerm()
                .withTopologyKey(topology)
                .withNewLabelSelector()
                .withMatchLabels(node.selector())
                .endLabelSelector()
                .endPodAffinityTerm()
                .build();
    }

    /** It gives the number that must stay, since Kubernetes would count the whole only from the pods that exist. */
    public static PodDisruptionBudget budget(Node node, int pods) {
        return new PodDisruptionBudgetBuilder()
                .withMetadata(node.metadata(node.objectName()))
                .withNewSpec()
                .withMinAvailable(new IntOrString(pods - 1))
                .withUnhealthyPodEvictionPolicy("AlwaysAllow")
                .withNewSelector()
                .withMatchLabels(node.selector())
                .endSelector()
                .endSpec()
                .build();
    }
}
