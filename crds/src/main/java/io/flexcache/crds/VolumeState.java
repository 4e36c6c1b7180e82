package io.flexcache.crds;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

public record VolumeState(
        @JsonPropertyDescription("The generation that this status was worked out for.") @Nullable
        Long observedGeneration,

        @JsonPropertyDescription(
                "Ready, Applied, Healthy, Connected, WritebackActive, ServingStale, FilesSetAside; Redundant with replicas, ConstituentsReady with constituents; and, during deletion, Deleting.")
        @Nullable
        List<StatusCondition> conditions,

        @JsonPropertyDescription("The NFS Service's address, which is kept if the Service is made again.") @Nullable
        String clusterIP,

        @JsonPropertyDescription("When this status was written.") @Nullable
        String updatedAt,

        @JsonPropertyDescription("What the origin knows this cache as.") @Nullable
        String cacheId,

        @JsonPropertyDescription("WriteBack, WriteAround, Draining or Unknown; Mixed if constituents differ.") @Nullable
        String mode,

        @JsonPropertyDescription("Bytes that the origin lacks.") @Nullable
        Long dirtyBytes,

        @JsonPropertyDescription("The same, for people.") @Nullable
        String dirty,

        @JsonPropertyDescription("The age of the oldest change that the origin lacks.") @Nullable
        Long oldestDirtySeconds,

        @JsonPropertyDescription("Bytes that the cache holds.") @Nullable
        Long cachedBytes,

        @JsonPropertyDescription("The same, for people.") @Nullable
        String cached,

        @JsonPropertyDescription("The share of requests served without the origin, since the pod started.") @Nullable
        Long hitPercent,

        @JsonPropertyDescription("The round trip to the origin, while it is connected.") @Nullable
        Long roundTripMillis,

        @JsonPropertyDescription("Write delegations that the cache holds.") @Nullable
        Long writeDelegations,

        @JsonPropertyDescription("The live settings in effect at the node that differ from their defaults.") @Nullable
        Map<String, String> settings,

        @JsonPropertyDescription("The origin's settings that have reached this cache, and differ from their defaults.")
        @Nullable
        Map<String, String> originSettings,

        @JsonPropertyDescription("The SMB share's UNC path, at the load balancer if the Service has one.") @Nullable
        String smbPath,

        @JsonPropertyDescription("The pod that commands reach: the only one, the leader, or the first constituent's.")
        @Nullable
        String pod,

        @JsonPropertyDescription("Ready pods and all pods, as 2/3.") @Nullable
        String readyPods,

        @JsonPropertyDescription("The pod of the replica that leads.") @Nullable
        String leader,

        @JsonPropertyDescription("The replicas, while there are several.") @Nullable
        List<ReplicaState> replicas,

        @JsonPropertyDescription(
                "The constituents, while there are several. The figures above are then those of all together.")
        @Nullable
        List<ConstituentState> constituents,

        @JsonPropertyDescription("What deduplication saves.") @Nullable
        Long savedBytes) {
    /** Without pods. */
    public VolumeState(
            @Nullable Long observedGeneration,
            @Nullable List<StatusCondition> conditions,
            @Nullable String clusterIP,
            @Nullable String updatedAt,
            @Nullable String cacheId,
            @Nullable String mode,
            @Nullable Long dirtyBytes,
            @Nullable String dirty,
            @Nullable Long oldestDirtySeconds,
            @Nullable Long cachedBytes,
            @Nullable String cached,
            @Nullable Long hitPercent,
            @Nullable Long roundTripMillis,
            @Nullable Long writeDelegations,
            @Nullable Map<String, String> settings,
            @Nullable Map<String, String> originSettings,
            @Nullable String smbPath) {
        this(
                observedGeneration,
                conditions,
                clusterIP,
                updatedAt,
                cacheId,
                mode,
                dirtyBytes,
                dirty,
                oldestDirtySeconds,
                cachedBytes,
                cached,
                hitPercent,
                roundTripMillis,
                writeDelegations,
                settings,
                originSettings,
                smbPath,
                null,
                null,
                null,
                null,
                null,
                null);
    }

    /** Without SMB. */
    public VolumeState(
            @Nullable Long observedGeneration,
            @Nullable List<StatusCondition> conditions,
            @Nullable String clusterIP,
            @Nullable String updatedAt,
            @Nullable String cacheId,
            @Nullable String mode,
            @Nullable Long dirtyBytes,
            @Nullable String dirty,
            @Nullable Long oldestDirtySeconds,
            @Nullable Long cachedBytes,
            @Nullable String cached,
            @Nullable Long hitPercent,
            @Nullable Long roundTripMillis,
            @Nullable Long writeDelegations,
            @Nullable Map<String, String> settings,
            @Nullable Map<String, String> originSettings) {
        this(
                observedGeneration,
                conditions,
                clusterIP,
                updatedAt,
                cacheId,
                mode,
                dirtyBytes,
                dirty,
                oldestDirtySeconds,
                cachedBytes,
                cached,
                hitPercent,
                roundTripMillis,
                writeDelegations,
                settings,
                originSettings,
                null);
    }

    /** The figures alone. */
    public VolumeState(
            @Nullable Long observedGeneration,
            @Nullable List<StatusCondition> conditions,
            @Nullable String clusterIP,
            @Nullable String updatedAt,
            @Nullable String cacheId,
            @Nullable String mode,
            @Nullable Long dirtyBytes,
            @Nullable String dirty,
            @Nullable Long oldestDirtySeconds,
            @Nullable Long cachedBytes,
            @Nullable String cached,
            @Nullable Long hitPercent,
            @Nullable Long roundTripMillis,
            @Nullable Long writeDelegations) {
        this(
                observedGeneration,
                conditions,
                clusterIP,
                updatedAt,
                cacheId,
                mode,
                dirtyBytes,
                dirty,
                oldestDirtySeconds,
                cachedBytes,
                cached,
                hitPercent,
                roundTripMillis,
                writeDelegations,
                null,
                null);
    }
}
