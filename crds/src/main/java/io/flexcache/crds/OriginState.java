package io.flexcache.crds;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

public record OriginState(
        @JsonPropertyDescription("The generation that this status was worked out for.") @Nullable
        Long observedGeneration,

        @JsonPropertyDescription(
                "Ready, Applied, Healthy, PeersInSync, WaitingForCache; Filled with a source, SnapshotsOnSchedule with a schedule, WithinQuotas with quotas, Redundant with replicas, BackedUp with a schedule of backups, ColdDataAvailable with cold data, Mirroring with mirrors; and, during deletion, Deleting.")
        @Nullable
        List<StatusCondition> conditions,

        @JsonPropertyDescription("The NFS Service's address, which is kept if the Service is made again.") @Nullable
        String clusterIP,

        @JsonPropertyDescription("When this status was written.") @Nullable
        String updatedAt,

        @JsonPropertyDescription("The volume's identity.") @Nullable
        String volumeId,

        @JsonPropertyDescription("The address that offers for other clusters carry.") @Nullable
        String advertisedAddress,

        @JsonPropertyDescription("Space left.") @Nullable Long freeBytes,

        @JsonPropertyDescription("Space left, for people.") @Nullable
        String free,

        @JsonPropertyDescription("Connected and enrolled caches, as 2/3.") @Nullable
        String connectedCaches,

        @JsonPropertyDescription("The enrolled caches.") @Nullable
        List<Cache> caches,

        @JsonPropertyDescription("The offers of spec.peering.offers.") @Nullable
        List<Offer> offers,

        @JsonPropertyDescription("The live settings in effect at the node that differ from their defaults.") @Nullable
        Map<String, String> settings,

        @JsonPropertyDescription("The quotas, and what is used of each, without dirty data.") @Nullable
        List<Quota> quotas,

        @JsonPropertyDescription("How many snapshots there are.") @Nullable
        Long snapshots,

        @JsonPropertyDescription("The data that only snapshots hold.") @Nullable
        Long snapshotBytes,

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

        @JsonPropertyDescription("What deduplication and shared copies save.") @Nullable
        Long savedBytes,

        @JsonPropertyDescription("The backups.") ProtectionState.@Nullable Backups backups,

        @JsonPropertyDescription("The cold data.") ProtectionState.@Nullable Tiering tiering,

        @JsonPropertyDescription("Its part in mirroring.") ProtectionState.@Nullable Mirror mirror,

        @JsonPropertyDescription(
                "The value of spec.mirror.promote that has been carried out, and is not again until it has been Never.")
        @Nullable
        String promoted) {
    /** Without pods. */
    public OriginState(
            @Nullable Long observedGeneration,
            @Nullable List<StatusCondition> conditions,
            @Nullable String clusterIP,
            @Nullable String updatedAt,
            @Nullable String volumeId,
            @Nullable String advertisedAddress,
            @Nullable Long freeBytes,
            @Nullable String free,
            @Nullable String connectedCaches,
            @Nullable List<Cache> caches,
            @Nullable List<Offer> offers,
            @Nullable Map<String, String> settings,
            @Nullable List<Quota> quotas,
            @Nullable Long snapshots,
            @Nullable Long snapshotBytes,
            @Nullable String smbPath) {
        this(
                observedGeneration,
                conditions,
                clusterIP,
                updatedAt,
                volumeId,
                advertisedAddress,
                freeBytes,
                free,
                connectedCaches,
                caches,
                offers,
                settings,
                quotas,
                snapshots,
                snapshotBytes,
                smbPath,
                null,
                null,
                null,
                null,
                null,
                null,
                null,
                null,
                null);
    }

    /** Without SMB. */
    public OriginState(
            @Nullable Long observedGeneration,
            @Nullable List<StatusCondition> conditions,
            @Nullable String clusterIP,
            @Nullable String updatedAt,
            @Nullable String volumeId,
            @Nullable String advertisedAddress,
            @Nullable Long freeBytes,
            @Nullable String free,
            @Nullable String connectedCaches,
            @Nullable List<Cache> caches,
            @Nullable List<Offer> offers,
            @Nullable Map<String, String> settings,
            @Nullable List<Quota> quotas,
            @Nullable Long snapshots,
            @Nullable Long snapshotBytes) {
        this(
                observedGeneration,
                conditions,
                clusterIP,
                updatedAt,
                volumeId,
                advertisedAddress,
                freeBytes,
                free,
                connectedCaches,
                caches,
                offers,
                settings,
                quotas,
                snapshots,
                snapshotBytes,
                null);
    }

    /** The figures alone. */
    public OriginState(
            @Nullable Long observedGeneration,
            @Nullable List<StatusCondition> conditions,
            @Nullable String clusterIP,
            @Nullable String updatedAt,
            @Nullable String volumeId,
            @Nullable String advertisedAddress,
            @Nullable Long freeBytes,
            @Nullable String free,
            @Nullable String connectedCaches,
            @Nullable List<Cache> caches,
            @Nullable List<Offer> offers) {
        this(
                observedGeneration,
                conditions,
                clusterIP,
                updatedAt,
                volumeId,
                advertisedAddress,
                freeBytes,
                free,
                connectedCaches,
                caches,
                offers,
                null,
                null,
                null,
                null);
    }

    public record Cache(
            @JsonPropertyDescription("The cache's identity.")
            String id,

            @JsonPropertyDescription(
                    "NAMESPACE/NAME in this cluster, or offer:NAME in another. A constituent past the first adds /NUMBER.")
            String name,

            @JsonPropertyDescription("Whether it is connected.")
            boolean connected,

            @JsonPropertyDescription("Read delegations that it holds.")
            long readDelegations,

            @JsonPropertyDescription("Write delegations that it holds.")
            long writeDelegations) {}

    public record Offer(
            @JsonPropertyDescription("The offer's name.") String name,

            @JsonPropertyDescription("The Secret to copy to the far cluster.")
            String secretName,

            @JsonPropertyDescription("Open, Used or Expired.")
            String state) {}

    public record Quota(
            @JsonPropertyDescription("Whom it limits, as in \"user 1000\".")
            String subject,

            @JsonPropertyDescription("Bytes used.") long usedBytes,

            @JsonPropertyDescription("Files, folders and links.")
            long usedFiles,

            @JsonPropertyDescription("Within, Reached, Counting or NoFolder.")
            String state) {}
}
