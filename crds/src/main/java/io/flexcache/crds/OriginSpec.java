package io.flexcache.crds;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Required;

public record OriginSpec(
        @Required @JsonPropertyDescription("The disk that holds the volume.")
        StorageSpec storage,

        @Default("false")
        @JsonPropertyDescription(
                "If true, read leases never lapse: a cut-off cache serves current data, and writers that conflict with it wait. Applies live.")
        boolean globalFileLocking,

        @Default("Retain")
        @JsonPropertyDescription(
                "What deleting the resource does to the data. Retain keeps its claim, which a new origin of the same name adopts.")
        DeletionPolicy deletionPolicy,

        @Default("{}") @JsonPropertyDescription("Which caches may peer with this origin, and how they reach it.")
        PeeringSpec peering,

        @Default("{}") @JsonPropertyDescription("What the origin's own NFS clients get.")
        ExportSpec export,

        @Default("{}") @JsonPropertyDescription("The origin's pod. A change restarts it.")
        PodOptions pod,

        @Default("{}") @JsonPropertyDescription("The Service for NFS.")
        ServiceSpec service,

        @Default("{}") @JsonPropertyDescription("A NetworkPolicy for the pod.")
        NetworkPolicySpec networkPolicy)
        implements NodeSpec {

    public enum DeletionPolicy {
        Retain,
        Delete
    }
}
