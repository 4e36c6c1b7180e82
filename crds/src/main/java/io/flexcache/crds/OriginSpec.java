package io.flexcache.crds;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import org.jspecify.annotations.Nullable;

@ValidationRule(
        value =
                "(has(self.bucket) && has(self.bucket.url) && self.bucket.url != '') || ((!has(self.backupSchedule) || size(self.backupSchedule) == 0) && !(has(self.tiering) && has(self.tiering.size)))",
        message = "backupSchedule and tiering.size need bucket.url")
@ValidationRule(
        value =
                "!has(self.source) || !has(self.source.backup) || has(self.source.backup.url) || (has(self.bucket) && has(self.bucket.url) && self.bucket.url != '')",
        message = "source.backup needs its own url, or bucket.url")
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

        @Default("{}") @JsonPropertyDescription("The Service for NFS and SMB.")
        ServiceSpec service,

        @Default("{}") @JsonPropertyDescription("A NetworkPolicy for the pod.")
        NetworkPolicySpec networkPolicy,

        @Default("{}")
        @JsonPropertyDescription("Limits on this node's clients, who wait when they are over one. Applies live.")
        QosSpec qos,

        @Default("File")
        @JsonPropertyDescription(
                "Where this node writes audit lines: to files on its disk, or to the pod's log. Applies live.")
        AuditTo auditTo,

        @Pattern("^([A-Za-z0-9_][A-Za-z0-9_.-]{0,62})?$")
        @JsonPropertyDescription(
                "The volume's name, which every cache shows. The resource's name if not given. Applies live.")
        @Nullable
        String volumeName,

        @Default("0")
        @Min(0)
        @Max(999_999_999)
        @JsonPropertyDescription("The most names in one folder, at every site; 0 is no limit. Applies live.")
        long maxFolderEntries,

        @Size(max = 24)
        @Pattern(Names.SIZE_PATTERN)
        @ValidationRule(
                value =
                        "type(self) == int ? self <= 16777216 : !isQuantity(self) || quantity(self).compareTo(quantity('16Mi')) <= 0",
                message = "minReadAhead must be at most 16Mi")
        @JsonPropertyDescription("How much every cache fetches past a read that missed, such as 1Mi. Applies live.")
        @Nullable
        String minReadAhead,

        @Default("false") @JsonPropertyDescription("Whether reads set access times. Applies live.")
        boolean accessTimes,

        @Default("1h")
        @Size(max = 32)
        @Pattern(Names.DURATION_PATTERN)
        @JsonPropertyDescription("How often each site reports its reads, from 1s to 7d. Applies live.")
        String accessTimePeriod,

        @Default("None")
        @JsonPropertyDescription("What is audited at every site: nothing, changes, or reads too. Applies live.")
        Audit audit,

        @Default("[]")
        @Size(max = 256)
        @JsonPropertyDescription("Limits for users, groups and top-level folders, at every site. Applies live.")
        List<QuotaSpec> quotas,

        @Default("[]")
        @Size(max = 8)
        @JsonPropertyDescription(
                "Snapshots that the origin takes and removes by itself; 200 may be kept in all. Applies live.")
        List<Schedule> snapshotSchedule,

        @JsonPropertyDescription("What a new origin starts as a copy of. It is not used once the origin has served.")
        @Nullable
        SourceSpec source,

        @Default("false")
        @JsonPropertyDescription(
                "If true, the admin port takes only health checks and metrics in plain HTTP, so commands of a release without TLS are refused. Applies live.")
        boolean requireAdminTls,

        @Default("{}") @JsonPropertyDescription("The users and groups that every site knows.")
        IdentitySpec identity,

        @Default("{}")
        @JsonPropertyDescription("SMB, for Windows and Mac clients. The rules of export hold for them too.")
        SmbSpec smb,

        @Default("1")
        @ValidationRule(value = Names.REPLICAS_RULE, message = Names.REPLICAS_MESSAGE)
        @JsonPropertyDescription(
                "How many pods keep a copy of the disk. A write is acknowledged once most of them have it. Going from 1 to more, or back, restarts the pod.")
        int replicas,

        @Default("100Mi")
        @Size(max = 24)
        @Pattern(Names.SIZE_PATTERN)
        @ValidationRule(value = Names.REBUILD_RULE, message = Names.REBUILD_MESSAGE)
        @JsonPropertyDescription(
                "Bytes per second that a new or emptied replica copies from the leader; 0 is no limit. Applies live.")
        String maxRebuildBytesPerSecond,

        @JsonPropertyDescription("Where scheduled backups and cold data go, and the keys for it.") @Nullable
        BucketSpec bucket,

        @Default("[]")
        @Size(max = 8)
        @JsonPropertyDescription(
                "Backups that the origin takes to its bucket, and deletes, by itself. One backup serves every rule. Applies live.")
        List<Schedule> backupSchedule,

        @JsonPropertyDescription("Moving cold data to the bucket, and back. Applies live.") @Nullable
        TieringSpec tiering,

        @JsonPropertyDescription(
                "Makes this a read-only mirror of another origin, until it is promoted. Adding or removing it restarts the pod.")
        @Nullable
        MirrorSpec mirror)
        implements NodeSpec {
    /** Definitions older than the operator give no defaults for the newer fields. */
    public OriginSpec {
        qos = requireNonNullElse(qos, QosSpec.NONE);
        smb = requireNonNullElse(smb, SmbSpec.NONE);
        auditTo = requireNonNullElse(auditTo, AuditTo.File);
        replicas = Math.max(1, replicas);
        maxRebuildBytesPerSecond = requireNonNullElse(maxRebuildBytesPerSecond, Names.DEFAULT_REBUILD_RATE);
        accessTimePeriod = requireNonNullElse(accessTimePeriod, "1h");
        audit = requireNonNullElse(audit, Audit.None);
        quotas = requireNonNullElse(quotas, List.of());
        snapshotSchedule = requireNonNullElse(snapshotSchedule, List.of());
        backupSchedule = requireNonNullElse(backupSchedule, List.of());
        identity = requireNonNullElse(identity, IdentitySpec.NONE);
    }

    /** With one replica, no bucket and no mirror. */
    public OriginSpec(
            StorageSpec storage,
            boolean globalFileLocking,
            DeletionPolicy deletionPolicy,
            PeeringSpec peering,
            ExportSpec export,
            PodOptions pod,
            ServiceSpec service,
            NetworkPolicySpec networkPolicy,
            QosSpec qos,
            AuditTo auditTo,
            @Nullable String volumeName,
            long maxFolderEntries,
            @Nullable String minReadAhead,
            boolean accessTimes,
            String accessTimePeriod,
            Audit audit,
            List<QuotaSpec> quotas,
            List<Schedule> snapshotSchedule,
            @Nullable SourceSpec source,
            boolean requireAdminTls,
            IdentitySpec identity,
            SmbSpec smb) {
        this(
                storage,
                globalFileLocking,
                deletionPolicy,
                peering,
                export,
                pod,
                service,
                networkPolicy,
                qos,
                auditTo,
                volumeName,
                maxFolderEntries,
                minReadAhead,
                accessTimes,
                accessTimePeriod,
                audit,
                quotas,
                snapshotSchedule,
                source,
                requireAdminTls,
                identity,
                smb,
                1,
                Names.DEFAULT_REBUILD_RATE,
                null,
                List.of(),
                null,
                null);
    }

    /** Without SMB. */
    public OriginSpec(
            StorageSpec storage,
            boolean globalFileLocking,
            DeletionPolicy deletionPolicy,
            PeeringSpec peering,
            ExportSpec export,
            PodOptions pod,
            ServiceSpec service,
            NetworkPolicySpec networkPolicy,
            QosSpec qos,
            AuditTo auditTo,
            @Nullable String volumeName,
            long maxFolderEntries,
            @Nullable String minReadAhead,
            boolean accessTimes,
            String accessTimePeriod,
            Audit audit,
            List<QuotaSpec> quotas,
            List<Schedule> snapshotSchedule,
            @Nullable SourceSpec source,
            boolean requireAdminTls,
            IdentitySpec identity) {
        this(
                storage,
                globalFileLocking,
                deletionPolicy,
                peering,
                export,
                pod,
                service,
                networkPolicy,
                qos,
                auditTo,
                volumeName,
                maxFolderEntries,
                minReadAhead,
                accessTimes,
                accessTimePeriod,
                audit,
                quotas,
                snapshotSchedule,
                source,
                requireAdminTls,
                identity,
                SmbSpec.NONE);
    }

    /** Without users. */
    public OriginSpec(
            StorageSpec storage,
            boolean globalFileLocking,
            DeletionPolicy deletionPolicy,
            PeeringSpec peering,
            ExportSpec export,
            PodOptions pod,
            ServiceSpec service,
            NetworkPolicySpec networkPolicy,
            QosSpec qos,
            AuditTo auditTo,
            @Nullable String volumeName,
            long maxFolderEntries,
            @Nullable String minReadAhead,
            boolean accessTimes,
            String accessTimePeriod,
            Audit audit,
            List<QuotaSpec> quotas,
            List<Schedule> snapshotSchedule,
            @Nullable SourceSpec source,
            boolean requireAdminTls) {
        this(
                storage,
                globalFileLocking,
                deletionPolicy,
                peering,
                export,
                pod,
                service,
                networkPolicy,
                qos,
                auditTo,
                volumeName,
                maxFolderEntries,
                minReadAhead,
                accessTimes,
                accessTimePeriod,
                audit,
                quotas,
                snapshotSchedule,
                source,
                requireAdminTls,
                IdentitySpec.NONE);
    }

    /** Without a demand for TLS. */
    public OriginSpec(
            StorageSpec storage,
            boolean globalFileLocking,
            DeletionPolicy deletionPolicy,
            PeeringSpec peering,
            ExportSpec export,
            PodOptions pod,
            ServiceSpec service,
            NetworkPolicySpec networkPolicy,
            QosSpec qos,
            AuditTo auditTo,
            @Nullable String volumeName,
            long maxFolderEntries,
            @Nullable String minReadAhead,
            boolean accessTimes,
            String accessTimePeriod,
            Audit audit,
            List<QuotaSpec> quotas,
            List<Schedule> snapshotSchedule,
            @Nullable SourceSpec source) {
        this(
                storage,
                globalFileLocking,
                deletionPolicy,
                peering,
                export,
                pod,
                service,
                networkPolicy,
                qos,
                auditTo,
                volumeName,
                maxFolderEntries,
                minReadAhead,
                accessTimes,
                accessTimePeriod,
                audit,
                quotas,
                snapshotSchedule,
                source,
                false);
    }

    /** With the defaults for the rest. */
    public OriginSpec(
            StorageSpec storage,
            boolean globalFileLocking,
            DeletionPolicy deletionPolicy,
            PeeringSpec peering,
            ExportSpec export,
            PodOptions pod,
            ServiceSpec service,
            NetworkPolicySpec networkPolicy) {
        this(
                storage,
                globalFileLocking,
                deletionPolicy,
                peering,
                export,
                pod,
                service,
                networkPolicy,
                QosSpec.NONE,
                AuditTo.File,
                null,
                0,
                null,
                false,
                "1h",
                Audit.None,
                List.of(),
                List.of(),
                null);
    }

    public record Schedule(
            @Required
            @Size(max = 32)
            @Pattern(Names.DURATION_PATTERN)
            @JsonPropertyDescription("The time between them, such as 1h30m or 1d; at least 5s.")
            String every,

            @Required @Min(1) @Max(200) @JsonPropertyDescription("How many of them to keep.")
            int keep) {}

    public enum Audit {
        None,
        Changes,
        All
    }

    public enum DeletionPolicy {
        Retain,
        Delete
    }
}
