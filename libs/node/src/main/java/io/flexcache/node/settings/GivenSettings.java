package io.flexcache.node.settings;

import io.flexcache.admin.api.Role;
import io.flexcache.admin.folder.JsonFile;
import io.flexcache.admin.settings.Setting;
import io.flexcache.volume.file.TwinFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The settings that a node's flags and settings file give. A failover is a start that nobody asked for, so among replicas
 * they count only where they differ from the last leader's; else it would undo {@code flexcache set}.
 */
public record GivenSettings(Role role, Map<String, String> values) {
    /** Later ones override earlier ones. Throws a {@code UserError} for the first that is wrong. */
    public static GivenSettings of(Role role, List<Map<String, String>> sources) {
        var values = new TreeMap<String, String>();
        sources.forEach(source -> source.forEach((key, value) -> {
            Setting setting = Setting.named(role, key);
            values.put(setting.key(), setting.canonical(value));
        }));
        return new GivenSettings(role, values);
    }

    private String fileName() {
        return role + "-given.json";
    }

    /** Without those that the last leader was given too. */
    public GivenSettings newIn(Path data) {
        var changed = new TreeMap<>(values);
        var last = new TwinFile(data.resolve(fileName()));
        if (last.exists()) {
            changed.entrySet().removeAll(SettingsFile.changesIn(role, last).entrySet());
        }
        return new GivenSettings(role, changed);
    }

    /** Call it once the settings are stored. */
    public void keep(Path data, SettingsFile.Writer writer) {
        JsonFile.write(data.resolve(fileName()), values, content -> writer.write(fileName(), content));
    }
}
