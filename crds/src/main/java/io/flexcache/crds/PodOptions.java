package io.flexcache.crds;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Size;
import io.fabric8.kubernetes.api.model.Affinity;
import io.fabric8.kubernetes.api.model.LocalObjectReference;
import io.fabric8.kubernetes.api.model.ResourceRequirements;
import io.fabric8.kubernetes.api.model.Toleration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

public record PodOptions(
        @Size(min = 1)
        @JsonPropertyDescription(
                "The node's image. If not given, the one that the operator was installed with, so that upgrading the operator upgrades the node.")
        @Nullable
        String image,

        @Default("[]") @JsonPropertyDescription("Secrets for pulling the image, as in a pod.")
        List<LocalObjectReference> imagePullSecrets,

        @JsonPropertyDescription(
                "Requests and limits, as in a container. If not given, 250m of CPU and 1Gi of memory are requested, and memory is limited to 2Gi. The heap gets 40% of the memory limit and direct buffers 25%.")
        @Nullable
        ResourceRequirements resources,

        @Default("{}") @JsonPropertyDescription("Labels that the Kubernetes node must have.")
        Map<String, String> nodeSelector,

        @Default("[]") @JsonPropertyDescription("Tolerations, as in a pod.")
        List<Toleration> tolerations,

        @JsonPropertyDescription("Affinity, as in a pod.") @Nullable
        Affinity affinity,

        @JsonPropertyDescription(
                "The pod's priority class. Give one at least as high as its consumers', which hang without it.")
        @Nullable
        String priorityClassName,

        @Default("{}") @JsonPropertyDescription("More labels for the pod.")
        Map<String, String> labels,

        @Default("{}") @JsonPropertyDescription("More annotations for the pod.")
        Map<String, String> annotations,

        @Default("120")
        @Min(15)
        @Max(86400)
        @JsonPropertyDescription(
                "The longest that a stopping node may take to flush and to wait for pods that unmount. It stops sooner when it has no such work.")
        @Nullable
        Long terminationGracePeriodSeconds) {
    /** With the default grace period. */
    public PodOptions(
            @Nullable String image,
            List<LocalObjectReference> imagePullSecrets,
            @Nullable ResourceRequirements resources,
            Map<String, String> nodeSelector,
            List<Toleration> tolerations,
            @Nullable Affinity affinity,
            @Nullable String priorityClassName,
            Map<String, String> labels,
            Map<String, String> annotations) {
        this(
                image,
                imagePullSecrets,
                resources,
                nodeSelector,
                tolerations,
                affinity,
                priorityClassName,
                labels,
                annotations,
                null);
    }
}
