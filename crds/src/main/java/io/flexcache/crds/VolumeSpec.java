package io.flexcache.crds;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Required;

public record VolumeSpec(
        @Required @JsonPropertyDescription("The origin to cache, by name or by offer.")
        OriginReference origin,

        @Required
        @JsonPropertyDescription("The disk that holds cached and dirty data. It can be much smaller than the origin's.")
        StorageSpec storage,

        @Default("false")
        @JsonPropertyDescription(
                "If true, writes are acknowledged from the cache's own disk and flushed behind. If false, each waits for the origin. Applies live.")
        boolean isWritebackEnabled,

        @Default("Wait")
        @JsonPropertyDescription(
                "What reads do while the origin cannot be reached. ServeCached may give stale data. Applies live.")
        WhenDisconnected whenDisconnected,

        @Default("{}") @JsonPropertyDescription("What the cache's NFS clients get.")
        ExportSpec export,

        @Default("{}") @JsonPropertyDescription("The cache's pod. A change restarts it; dirty data survives that.")
        PodOptions pod,

        @Default("{}") @JsonPropertyDescription("The Service for NFS.")
        ServiceSpec service,

        @Default("{}") @JsonPropertyDescription("A NetworkPolicy for the pod.")
        NetworkPolicySpec networkPolicy)
        implements NodeSpec {

    public enum WhenDisconnected {
        Wait,
        ServeCached
    }
}
