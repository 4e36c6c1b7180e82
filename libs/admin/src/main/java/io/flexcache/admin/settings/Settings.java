package io.flexcache.admin.settings;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.admin.api.AuditOutput;
import io.flexcache.admin.api.BucketAddress;
import io.flexcache.admin.api.CacheSettings;
import io.flexcache.admin.api.NodeInfo;
import io.flexcache.admin.api.OriginSettings;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.api.SnapshotSchedule;
import io.flexcache.admin.api.VolumeSettings;
import io.flexcache.admin.text.Durations;
import io.flexcache.admin.text.Sizes;
import io.flexcache.volume.UserError;
import java.time.Duration;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** A checked value for every setting of one node, but perhaps its size. Immutable. */
public final class Settings {
    private final Role role;
    private final Map<Setting, String> values;

    private Settings(Role role, Map<Setting, String> values) {
        this.role = role;
        this.values = values;
    }

    public static Settings defaults(Role role) {
        var values = new EnumMap<Setting, String>(Setting.class);
        Setting.of(role).forEach(setting -> values.compute(setting, (_, _) -> setting.defaultValue()));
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

    public boolean has(Setting setting) {
        return values.containsKey(setting);
    }

    public String text(Setting setting) {
        return requireNonNull(values.get(setting));
    }

    public boolean isOn(Setting setting) {
        return Boolean.parseBoolean(text(setting));
    }

    /** A count, or a size in bytes. */
    public long number(Setting setting) {
        return Sizes.parse(text(setting));
    }

    public Duration duration(Setting setting) {
        return Durations.parse(text(setting));
    }

    private <E extends Enum<E>> E choice(Setting setting, Class<E> type) {
        return Enum.valueOf(type, text(setting).toUpperCase(Locale.ROOT));
    }

    /** For a node that may be older: the settings that it is known to have, and those whose lack should be reported. */
    public Map<String, String> asMapFor(Predicate<Setting> known) {
        var map = new LinkedHashMap<String, String>();
        values.forEach((setting, value) -> {
            boolean mayLack = setting == Setting.VOLUME_NAME || setting == Setting.SIZE;
            if (known.test(setting) || !(mayLack || value.equals(setting.defaultValue()))) {
                map.put(setting.key(), value);
            }
        });
        return map;
    }

    public OriginSettings origin() {
        var volume = new VolumeSettings(
                text(Setting.VOLUME_NAME),
                number(Setting.MAX_FOLDER_ENTRIES),
                number(Setting.MIN_READ_AHEAD),
                isOn(Setting.ACCESS_TIMES)
                        ? duration(Setting.ACCESS_TIME_PERIOD).toSeconds()
                        : 0,
                isOn(Setting.GLOBAL_FILE_LOCKING),
                choice(Setting.AUDIT, VolumeSettings.Audit.class),
                duration(Setting.PEERING_LEASE).toSeconds());
        return new OriginSettings(
                volume,
                QuotaRules.parse(text(Setting.QUOTAS)),
                choice(Setting.AUDIT_TO, AuditOutput.class),
                SnapshotSchedule.parse(text(Setting.SNAPSHOT_SCHEDULE)));
    }

    /** Nothing while there is none. */
    public Optional<BucketAddress> bucket() {
        return Optional.of(text(Setting.BUCKET))
                .filter(url -> !url.isEmpty())
                .map(url -> new BucketAddress(url, text(Setting.BUCKET_ENDPOINT), text(Setting.BUCKET_REGION)));
    }

    /** Throws a {@link UserError} for settings that do not go together. */
    public Settings checked() {
        if (role == Role.ORIGIN && bucket().isEmpty()) {
            for (Setting needy : List.of(Setting.BACKUP_SCHEDULE, Setting.TIERED_SIZE)) {
                if (!text(needy).equals(needy.defaultValue())) {
                    throw new UserError("%s needs a bucket; set that too".formatted(needy.key()));
                }
            }
        }
        return this;
    }

    public CacheSettings cache() {
        return new CacheSettings(
                isOn(Setting.WRITEBACK),
                text(Setting.WHEN_DISCONNECTED).equals("Wait")
                        ? CacheSettings.WhenDisconnected.WAIT
                        : CacheSettings.WhenDisconnected.SERVE_CACHED,
                number(Setting.MAX_WAN_BYTES_PER_SECOND),
                choice(Setting.AUDIT_TO, AuditOutput.class));
    }

    /** Reads a JSON object whose values are text, numbers or booleans. */
    public static Map<String, String> changesIn(JsonNode json) {
        if (!json.isObject()) {
            throw new UserError("settings must be a JSON object of names and values");
        }
        var changes = new LinkedHashMap<String, String>();
        json.properties().forEach(field -> {
            JsonNode value = field.getValue();
            if (value.isNull()) {
                throw new UserError("%s cannot be null; give a value, or leave it out".formatted(field.getKey()));
            }
            changes.put(field.getKey(), value.isValueNode() ? value.asText() : value.toString());
        });
        return changes;
    }

    /** Of a node's settings, those that differ from their defaults. The node may be newer, and have others. */
    public static Map<String, String> changedIn(NodeInfo node) {
        var changed = new LinkedHashMap<>(node.settings());
        changed.entrySet().removeAll(defaults(node.role()).asMap().entrySet());
        changed.remove(Setting.SIZE.key());
        return changed;
    }
}
