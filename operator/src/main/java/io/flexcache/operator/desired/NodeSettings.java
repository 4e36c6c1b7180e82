package io.flexcache.operator.desired;

import static java.util.Objects.requireNonNullElse;

import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.Settings;
import io.flexcache.crds.ExportSpec;
import io.flexcache.crds.NodeSpec;
import io.flexcache.crds.OriginSpec;
import io.flexcache.crds.VolumeSpec;
import io.flexcache.operator.resource.Node;
import java.util.Map;
import java.util.stream.Collectors;

/** The live settings that a spec asks for. */
public final class NodeSettings {
    private NodeSettings() {}

    public static Settings of(OriginSpec spec) {
        return of(Role.ORIGIN, spec)
                .with(Map.of(
                        Setting.GLOBAL_FILE_LOCKING.key(),
                        Boolean.toString(spec.globalFileLocking()),
                        Setting.VOLUME_NAME.key(),
                        requireNonNullElse(spec.volumeName(), ""),
                        Setting.MAX_FOLDER_ENTRIES.key(),
                        Long.toString(spec.maxFolderEntries()),
                        Setting.MIN_READ_AHEAD.key(),
                        requireNonNullElse(spec.minReadAhead(), "0"),
                        Setting.ACCESS_TIMES.key(),
                        Boolean.toString(spec.accessTimes()),
                        Setting.ACCESS_TIME_PERIOD.key(),
                        spec.accessTimePeriod(),
                        Setting.PEERING_LEASE.key(),
                        spec.peering().lease(),
                        Setting.AUDIT.key(),
                        spec.audit().name(),
                        Setting.QUOTAS.key(),
                        AdminJson.write(spec.quotas()),
                        Setting.SNAPSHOT_SCHEDULE.key(),
                        spec.snapshotSchedule().stream()
                                .map(rule -> rule.every() + ":" + rule.keep())
                                .collect(Collectors.joining(","))));
    }

    /** A volume without a name of its own takes its resource's. */
    public static Settings named(Node node, Settings settings) {
        return node.role() == Role.ORIGIN && settings.text(Setting.VOLUME_NAME).isEmpty()
                ? settings.with(Map.of(Setting.VOLUME_NAME.key(), node.name()))
                : settings;
    }

    public static Settings of(VolumeSpec spec) {
        return of(Role.CACHE, spec)
                .with(Map.of(
                        Setting.WRITEBACK.key(), Boolean.toString(spec.isWritebackEnabled()),
                        Setting.WHEN_DISCONNECTED.key(), spec.whenDisconnected().name(),
                        Setting.MAX_WAN_BYTES_PER_SECOND.key(), requireNonNullElse(spec.maxWanBytesPerSecond(), "0")));
    }

    private static Settings of(Role role, NodeSpec spec) {
        ExportSpec export = spec.export();
        return Settings.defaults(role)
                .with(Map.of(
                        Setting.JUNCTION_PATH.key(),
                        export.junctionPath(),
                        Setting.COMPRESSION.key(),
                        Boolean.toString(spec.storage().compression()),
                        Setting.SQUASH.key(),
                        export.squash().name(),
                        Setting.READ_ONLY.key(),
                        Boolean.toString(export.readOnly()),
                        Setting.ALLOWED_NETWORKS.key(),
                        String.join(",", export.allowedNetworks()),
                        Setting.MAX_OPERATIONS_PER_SECOND.key(),
                        Long.toString(spec.qos().maxOperationsPerSecond()),
                        Setting.MAX_BYTES_PER_SECOND.key(),
                        requireNonNullElse(spec.qos().maxBytesPerSecond(), "0"),
                        Setting.NFS_LEASE.key(),
                        export.nfsLease(),
                        Setting.REQUIRE_ADMIN_TLS.key(),
                        Boolean.toString(spec.requireAdminTls()),
                        Setting.AUDIT_TO.key(),
                        spec.auditTo().name()));
    }
}
