package io.flexcache.admin.settings;

import io.flexcache.admin.api.Role;
import io.flexcache.volume.UserError;
import java.net.InetAddress;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A live setting: its name, its default, and what it accepts. */
public enum Setting {
    WRITEBACK("writeback", "false"),
    WHEN_DISCONNECTED("whenDisconnected", "Wait"),
    GLOBAL_FILE_LOCKING("globalFileLocking", "false"),
    JUNCTION_PATH("junctionPath", "/vol"),
    SQUASH("squash", "None"),
    READ_ONLY("readOnly", "false"),
    ALLOWED_NETWORKS("allowedNetworks", "");

    private static final int MAX_VALUE_CHARS = 4096;
    private static final Pattern PATH = Pattern.compile("(/[A-Za-z0-9_][A-Za-z0-9_.-]{0,62}){1,8}");
    private static final Pattern NETWORK =
            Pattern.compile("([0-9.]{7,15}|[0-9a-fA-F:.]*:[0-9a-fA-F:.]*)(?:/(\\d{1,3}))?");

    private final String key;
    private final String defaultValue;

    Setting(String key, String defaultValue) {
        this.key = key;
        this.defaultValue = defaultValue;
    }

    public String key() {
        return key;
    }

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
            case WRITEBACK, WHEN_DISCONNECTED -> role == Role.CACHE;
            case GLOBAL_FILE_LOCKING -> role == Role.ORIGIN;
            case JUNCTION_PATH, SQUASH, READ_ONLY, ALLOWED_NETWORKS -> true;
        };
    }

    /** Checks a value, and gives its one spelling. */
    public String canonical(String text) {
        String value = text.strip();
        if (value.length() > MAX_VALUE_CHARS) {
            throw new UserError("%s is longer than %d characters".formatted(key, MAX_VALUE_CHARS));
        }
        return switch (this) {
            case WRITEBACK, GLOBAL_FILE_LOCKING, READ_ONLY -> oneOf(value, "true", "false");
            case WHEN_DISCONNECTED -> oneOf(value, "Wait", "ServeCached");
            case SQUASH -> oneOf(value, "None", "Root", "All");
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

    private String oneOf(String value, String... choices) {
        return Stream.of(choices)
                .filter(value::equalsIgnoreCase)
                .findFirst()
                .orElseThrow(() -> refusal(value, String.join(" or ", choices)));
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
