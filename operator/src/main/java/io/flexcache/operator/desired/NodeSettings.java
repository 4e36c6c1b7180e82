package io.flexcache.operator.desired;

import io.flexcache.admin.api.Role;
import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.Settings;
import io.flexcache.crds.ExportSpec;
import io.flexcache.crds.OriginSpec;
import io.flexcache.crds.VolumeSpec;
import java.util.Map;

/** The live settings that a spec asks for. */
public final class NodeSettings {
    private NodeSettings() {}

    public static Settings of(OriginSpec spec) {
        return of(Role.ORIGIN, spec.export())
                .with(Map.of(Setting.GLOBAL_FILE_LOCKING.key(), Boolean.toString(spec.globalFileLocking())));
    }

    public static Settings of(VolumeSpec spec) {
        return of(Role.CACHE, spec.export())
                .with(Map.of(
                        Setting.WRITEBACK.key(), Boolean.toString(spec.isWritebackEnabled()),
                        Setting.WHEN_DISCONNECTED.key(), spec.whenDisconnected().name()));
    }

    private static Settings of(Role role, ExportSpec export) {
        return Settings.defaults(role)
                .with(Map.of(
                        Setting.JUNCTION_PATH.key(), export.junctionPath(),
                        Setting.SQUASH.key(), export.squash().name(),
                        Setting.READ_ONLY.key(), Boolean.toString(export.readOnly()),
                        Setting.ALLOWED_NETWORKS.key(), String.join(",", export.allowedNetworks())));
    }
}
