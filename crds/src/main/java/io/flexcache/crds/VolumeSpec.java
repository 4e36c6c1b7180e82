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
import org.jspecify.annotations.Nullable;

@ValidationRule(
        value = "self.replicas == 1 || self.constituents == 1",
        message = "give several replicas or several constituents, but not both")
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

        @Size(max = 24)
        @Pattern(Names.SIZE_PATTERN)
        @ValidationRule(value = Names.RATE_RULE, message = Names.RATE_MESSAGE)
        @JsonPropertyDescription(
                "Bytes per second to the origin, and as many from it, such as 10Mi; no limit if not given. Applies live.")
        @Nullable
        String maxWanBytesPerSecond,

        @Default("false")
        @JsonPropertyDescription(
                "If true, the admin port takes only health checks and metrics in plain HTTP, so commands of a release without TLS are refused. Applies live.")
        boolean requireAdminTls,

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

        @Default("1")
        @Min(1)
        @Max(Names.MAX_CONSTITUENTS)
        @JsonPropertyDescription(
                "How many caches serve the claim, each with a pod and a disk of storage.size. One that is taken away flushes first.")
        int constituents)
        implements NodeSpec {
    /** Definitions older than the operator give no defaults for the newer fields. */
    public VolumeSpec {
        qos = requireNonNullElse(qos, QosSpec.NONE);
        smb = requireNonNullElse(smb, SmbSpec.NONE);
        auditTo = requireNonNullElse(auditTo, AuditTo.File);
        replicas = Math.max(1, replicas);
        maxRebuildBytesPerSecond = requireNonNullElse(maxRebuildBytesPerSecond, Names.DEFAULT_REBUILD_RATE);
        constituents = Math.max(1, constituents);
    }

    /** With one pod. */
    public VolumeSpec(
            OriginReference origin,
            StorageSpec storage,
            boolean isWritebackEnabled,
            WhenDisconnected whenDisconnected,
            ExportSpec export,
            PodOptions pod,
            ServiceSpec service,
            NetworkPolicySpec networkPolicy,
            QosSpec qos,
            AuditTo auditTo,
            @Nullable String maxWanBytesPerSecond,
            boolean requireAdminTls,
            SmbSpec smb) {
        this(
                origin,
                storage,
                isWritebackEnabled,
                whenDisconnected,
                export,
                pod,
                service,
                networkPolicy,
                qos,
                auditTo,
                maxWanBytesPerSecond,
                requireAdminTls,
                smb,
                1,
                Names.DEFAULT_REBUILD_RATE,
                1);
    }

    /** Without SMB. */
    public VolumeSpec(
            OriginReference origin,
            StorageSpec storage,
            boolean isWritebackEnabled,
            WhenDisconnected whenDisconnected,
            ExportSpec export,
            PodOptions pod,
            ServiceSpec service,
            NetworkPolicySpec networkPolicy,
            QosSpec qos,
            AuditTo auditTo,
            @Nullable String maxWanBytesPerSecond,
            boolean requireAdminTls) {
        this(
                origin,
                storage,
                isWritebackEnabled,
                whenDisconnected,
                export,
                pod,
                service,
                networkPolicy,
                qos,
                auditTo,
                maxWanBytesPerSecond,
                requireAdminTls,
                SmbSpec.NONE);
    }

    /** Without a demand for TLS. */
    public VolumeSpec(
            OriginReference origin,
            StorageSpec storage,
            boolean isWritebackEnabled,
            WhenDisconnected whenDisconnected,
            ExportSpec export,
            PodOptions pod,
            ServiceSpec service,
            NetworkPolicySpec networkPolicy,
            QosSpec qos,
            AuditTo auditTo,
            @Nullable String maxWanBytesPerSecond) {
        this(
                origin,
                storage,
                isWritebackEnabled,
                whenDisconnected,
                export,
                pod,
                service,
                networkPolicy,
                qos,
                auditTo,
                maxWanBytesPerSecond,
                false);
    }

    /** With the defaults for the rest. */
    public VolumeSpec(
            OriginReference origin,
            StorageSpec storage,
            boolean isWritebackEnabled,
            WhenDisconnected whenDisconnected,
            ExportSpec export,
            PodOptions pod,
            ServiceSpec service,
            NetworkPolicySpec networkPolicy) {
        this(
                origin,
                storage,
                isWritebackEnabled,
                whenDisconnected,
                export,
                pod,
                service,
                networkPolicy,
                QosSpec.NONE,
                AuditTo.File,
                null);
    }

    public enum WhenDisconnected {
        Wait,
        ServeCached
    }
}
