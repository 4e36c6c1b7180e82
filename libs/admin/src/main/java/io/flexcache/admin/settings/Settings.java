package io.flexcache.admin.settings;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.admin.api.CacheSettings;
import io.flexcache.admin.api.OriginSettings;
import io.flexcache.admin.api.Role;
import io.flexcache.volume.UserError;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A checked value for every setting of one node. Immutable. */
public final class Settings {
    private final Role role;
    private final Map<Setting, String> values;

    private Settings(Role role, Map<Setting, String> values) {
        this.role = role;
        this.values = values;
    }

    public static Settings defaults(Role role) {
        var values = new EnumMap<Setting, String>(Setting.class);
        Setting.of(role).forEach(setting -> values.put(setting, setting.defaultValue()));
        return new Settings(role, values);
    }

    /** These settings with all of the changes, or a {@link UserError} for the first that is wrong. */
    public Settings with(Map<String, String> changes) {
        var changed = new EnumMap<>(values);
        changes.forEach((key, value) -> {
            Setting setting = Setting.named(role, key);
            changed.put(setting, setting.canonical(value));
        });
        return new Settings(role, changed);
    }

    public Map<String, String> asMap() {
        var map = new LinkedHashMap<String, String>();
        values.forEach((setting, value) -> map.put(setting.key(), value));
        return map;
    }

    public String text(Setting setting) {
        return requireNonNull(values.get(setting));
    }

    public boolean isOn(Setting setting) {
        return Boolean.parseBoolean(text(setting));
    }

    /** Makes the NFS server's own type, which this module may not name. */
    public interface ExportFactory<T> {
        T of(String junctionPath, String squash, boolean readOnly, List<String> allowedNetworks);
    }

    public <T> T export(ExportFactory<T> factory) {
        return factory.of(
                text(Setting.JUNCTION_PATH),
                text(Setting.SQUASH),
                isOn(Setting.READ_ONLY),
                Setting.split(text(Setting.ALLOWED_NETWORKS)));
    }

    public OriginSettings origin() {
        return new OriginSettings(isOn(Setting.GLOBAL_FILE_LOCKING));
    }

    public CacheSettings cache() {
        return new CacheSettings(
                isOn(Setting.WRITEBACK),
                text(Setting.WHEN_DISCONNECTED).equals("Wait")
                        ? CacheSettings.WhenDisconnected.WAIT
                        : CacheSettings.WhenDisconnected.SERVE_CACHED);
    }

    /** Reads a JSON object whose values are text, numbers or booleans. */
    public static Map<String, String> changesIn(JsonNode json) {
        if (!json.isObject()) {
            throw new UserError("settings must be a JSON object of names and values");
        }
        var changes = new LinkedHashMap<String, String>();
        json.properties().forEach(field -> {
            JsonNode value = field.getValue();
            changes.put(field.getKey(), value.isValueNode() ? value.asText() : value.toString());
        });
        return changes;
    }
}
