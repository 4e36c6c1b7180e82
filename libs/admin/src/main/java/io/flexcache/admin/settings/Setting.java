package io.flexcache.admin.settings;

import io.flexcache.admin.api.Role;
import io.flexcache.admin.api.SnapshotSchedule;
import io.flexcache.admin.text.Durations;
import io.flexcache.admin.text.Sizes;
import io.flexcache.admin.text.Typed;
import io.flexcache.volume.UserError;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A live setting: its name, its default, and what it accepts. */
public enum Setting {
    WRITEBACK("writeback", "false"),
    WHEN_DISCONNECTED("whenDisconnected", "Wait"),
    GLOBAL_FILE_LOCKING("globalFileLocking", "false"),
    JUNCTION_PATH("junctionPath", "/vol"),
    SQUASH("squash", "None"),
    READ_ONLY("readOnly", "false"),
    ALLOWED_NETWORKS("allowedNetworks", ""),
    MAX_OPERATIONS_PER_SECOND("maxOperationsPerSecond", "0"),
    MAX_BYTES_PER_SECOND("maxBytesPerSecond", "0"),
    MAX_WAN_BYTES_PER_SECOND("maxWanBytesPerSecond", "0"),
    VOLUME_NAME("volumeName", ""),
    MAX_FOLDER_ENTRIES("maxFolderEntries", "0"),
    MIN_READ_AHEAD("minReadAhead", "0"),
    ACCESS_TIMES("accessTimes", "false"),
    ACCESS_TIME_PERIOD("accessTimePeriod", "1h"),
    AUDIT("audit", "None"),
    AUDIT_TO("auditTo", "File"),
    QUOTAS("quotas", "[]"),
    SNAPSHOT_SCHEDULE("snapshotSchedule", ""),
    COMPRESSION("compression", "false"),
    NFS_LEASE("nfsLease", "90s"),
    PEERING_LEASE("peeringLease", "10s"),
    REQUIRE_ADMIN_TLS("requireAdminTls", "false"),
    /** It has no default: settings that lack it leave a node's size alone. */
    SIZE("size", null);

    private static final int MAX_VALUE_CHARS = 4096;
    private static final long LEAST_BYTES_PER_SECOND = 64 << 10;
    private static final long LEAST_SIZE_BYTES = 64 << 20;
    private static final long MOST_READ_AHEAD_BYTES = 16 << 20;
    private static final Pattern NAME = Pattern.compile("([A-Za-z0-9_][A-Za-z0-9_.-]{0,62})?");
    private static final Pattern PATH = Pattern.compile("(/[A-Za-z0-9_][A-Za-z0-9_.-]{0,62}){1,8}");
    private static final Pattern NETWORK =
            Pattern.compile("([0-9.]{7,15}|[0-9a-fA-F:.]*:[0-9a-fA-F:.]*)(?:/(\\d{1,3}))?");

    private final String key;
    private final @Nullable String defaultValue;

    Setting(String key, @Nullable String defaultValue) {
        this.key = key;
        this.defaultValue = defaultValue;
    }

    public String key() {
        return key;
    }

    @Nullable
    String defaultValue() {
        return defaultValue;
    }

    static List<Setting> of(Role role) {
        return Stream.of(values()).filter(setting -> setting.appliesTo(role)).toList();
    }

    public static Setting named(Role role, String key) {
        return of(role).stream()
                .filter(setting -> setting.key.equalsIgnoreCase(key))
                .findFirst()
                .orElseThrow(() -> new UserError("the %s has no setting \"%s\"; it has %s"
                        .formatted(
                                role, key, of(role).stream().map(Setting::key).collect(Collectors.joining(", ")))));
    }

    private boolean appliesTo(Role role) {
        return switch (this) {
            case WRITEBACK, WHEN_DISCONNECTED, MAX_WAN_BYTES_PER_SECOND -> role == Role.CACHE;
            case GLOBAL_FILE_LOCKING,
                    VOLUME_NAME,
                    MAX_FOLDER_ENTRIES,
                    MIN_READ_AHEAD,
                    ACCESS_TIMES,
                    ACCESS_TIME_PERIOD,
                    AUDIT,
                    QUOTAS,
                    PEERING_LEASE,
                    SNAPSHOT_SCHEDULE -> role == Role.ORIGIN;
            case JUNCTION_PATH,
                    SQUASH,
                    READ_ONLY,
                    ALLOWED_NETWORKS,
                    MAX_OPERATIONS_PER_SECOND,
                    MAX_BYTES_PER_SECOND,
                    COMPRESSION,
                    AUDIT_TO,
                    NFS_LEASE,
                    REQUIRE_ADMIN_TLS,
                    SIZE -> true;
        };
    }

    /** Checks a value, and gives its one spelling. */
    public String canonical(String text) {
        String value = Typed.stripped(text);
        int most = this == QUOTAS ? QuotaRules.MAX_CHARS : MAX_VALUE_CHARS;
        if (value.length() > most) {
            throw new UserError("%s is longer than %d characters".formatted(key, most));
        }
        return switch (this) {
            case WRITEBACK, GLOBAL_FILE_LOCKING, READ_ONLY, COMPRESSION, ACCESS_TIMES, REQUIRE_ADMIN_TLS ->
                Typed.truth(value)
                        .orElseThrow(() -> refusal(value, "true or false"))
                        .toString();
            case AUDIT -> oneOf(offAsNone(value), "None", "Changes", "All");
            case AUDIT_TO -> oneOf(value, "File", "Stdout");
            case MAX_OPERATIONS_PER_SECOND, MAX_FOLDER_ENTRIES ->
                Long.toString(Long.parseLong(matching(
                        value, value.matches("\\d{1,9}"), "a whole number of up to 9 digits, or 0 for no limit")));
            case MAX_BYTES_PER_SECOND, MAX_WAN_BYTES_PER_SECOND ->
                size(
                        value.replaceFirst("/s$", ""),
                        LEAST_BYTES_PER_SECOND,
                        Long.MAX_VALUE,
                        "a size like 50Mi, of at least 64Ki, or 0 for no limit");
            case SIZE -> {
                long bytes = Sizes.parse(value);
                matching(value, bytes >= LEAST_SIZE_BYTES, "a size like 100Gi, of at least 64Mi");
                yield Sizes.exact(bytes);
            }
            case MIN_READ_AHEAD -> size(value, 0, MOST_READ_AHEAD_BYTES, "a size like 1Mi, of at most 16Mi");
            case VOLUME_NAME ->
                matching(value, NAME.matcher(value).matches(), "up to 63 letters, digits, '.', '_' and '-'");
            case ACCESS_TIME_PERIOD -> duration(value, "1s", "7d", "30m");
            case NFS_LEASE -> duration(value, "10s", "1h", "90s");
            case PEERING_LEASE -> duration(value, "8s", "10m", "30s");
            case SNAPSHOT_SCHEDULE -> SnapshotSchedule.parse(value).toString();
            case QUOTAS -> QuotaRules.toJson(QuotaRules.parse(value)).toString();
            case WHEN_DISCONNECTED -> oneOf(value, "Wait", "ServeCached");
            case SQUASH -> oneOf(offAsNone(value), "None", "Root", "All");
            case JUNCTION_PATH -> {
                if (!PATH.matcher(value).matches()) {
                    throw refusal(value, "a path like /vol, of letters, digits, '.', '_' and '-'");
                }
                yield value;
            }
            case ALLOWED_NETWORKS -> split(value).stream().map(this::network).collect(Collectors.joining(","));
        };
    }

    public static List<String> split(String list) {
        return Stream.of(list.split(",", -1))
                .map(String::strip)
                .filter(item -> !item.isEmpty())
                .toList();
    }

    private static String offAsNone(String value) {
        return Typed.truth(value).orElse(true) ? value : "None";
    }

    private String oneOf(String value, String... choices) {
        return Stream.of(choices)
                .filter(value::equalsIgnoreCase)
                .findFirst()
                .orElseThrow(() -> refusal(value, String.join(" or ", choices)));
    }

    private String matching(String value, boolean matches, String expected) {
        if (!matches) {
            throw refusal(value, expected);
        }
        return value;
    }

    private String size(String value, long least, long most, String expected) {
        long bytes;
        try {
            bytes = Sizes.parse(value);
        } catch (UserError _) {
            throw refusal(value, expected);
        }
        matching(value, bytes == 0 || (bytes >= least && bytes <= most), expected);
        return Sizes.exact(bytes);
    }

    private String duration(String value, String least, String most, String example) {
        String expected = "a duration of whole seconds from %s to %s, like %s".formatted(least, most, example);
        String plain;
        Duration duration;
        try {
            plain = Durations.plain(value);
            duration = Durations.parse(plain);
        } catch (UserError _) {
            throw refusal(value, expected);
        }
        matching(
                value,
                duration.compareTo(Durations.parse(least)) >= 0 && duration.compareTo(Durations.parse(most)) <= 0,
                expected);
        return plain;
    }

    /** Whether nodes of every version have it. */
    public boolean isUniversal() {
        return compareTo(ALLOWED_NETWORKS) <= 0;
    }

    private String network(String value) {
        Matcher network = NETWORK.matcher(value);
        UserError refusal = refusal(value, "networks like 10.0.0.0/8, separated by commas");
        if (!network.matches()) {
            throw refusal;
        }
        int bits;
        try {
            bits = InetAddress.ofLiteral(network.group(1)).getAddress().length * Byte.SIZE;
        } catch (IllegalArgumentException _) {
            throw refusal;
        }
        int prefix = network.group(2) == null ? bits : Integer.parseInt(network.group(2));
        if (prefix > bits) {
            throw refusal;
        }
        return network.group(1) + "/" + prefix;
    }

    private UserError refusal(String value, String expected) {
        return new UserError("%s cannot be \"%s\"; it takes %s".formatted(key, value, expected));
    }
}
