package io.flexcache.node.settings;

import static java.util.Objects.requireNonNullElse;

import io.flexcache.admin.api.Role;
import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.SettingType;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import picocli.CommandLine;

/** A flag for each setting that a role has: {@code --nfs-lease} for nfsLease. */
public final class SettingFlags {
    private final Map<Setting, CommandLine.Model.OptionSpec> flags = new EnumMap<>(Setting.class);

    /** Adds them to the command. {@code firstSize} is for a folder that has no size yet. */
    public SettingFlags(CommandLine.Model.CommandSpec command, Role role, String firstSize) {
        for (Setting setting : Setting.of(role)) {
            String first = requireNonNullElse(setting.defaultValue(), firstSize);
            var flag = CommandLine.Model.OptionSpec.builder(setting.flag())
                    .description("%s Default: as it last was; at first, %s."
                            .formatted(setting.help(), first.isEmpty() ? "none" : first));
            flags.put(
                    setting,
                    (setting.type() instanceof SettingType.Switch
                                    ? flag.type(Boolean.class).negatable(true)
                                    : flag.type(String.class)
                                            .paramLabel(setting.type().form()))
                            .build());
        }
        flags.values().forEach(command::addOption);
    }

    /** Those that the command line gave, by the setting's name. */
    public Map<String, String> given() {
        var given = new LinkedHashMap<String, String>();
        flags.forEach((setting, flag) -> {
            Object value = flag.getValue();
            if (value != null) {
                given.put(setting.key(), value.toString());
            }
        });
        return given;
    }
}
