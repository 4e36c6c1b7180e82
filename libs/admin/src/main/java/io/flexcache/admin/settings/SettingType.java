package io.flexcache.admin.settings;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.SnapshotSchedule;
import io.flexcache.admin.text.Durations;
import io.flexcache.admin.text.Sizes;
import io.flexcache.admin.text.Typed;
import io.flexcache.volume.UserError;
import java.net.InetAddress;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a setting takes, and how a resource's spec holds it. */
public sealed interface SettingType {
    /** A value's place in a line of help, such as "true|false". */
    String form();

    /** The bounds, as they follow "it takes". */
    String takes();

    /** The one spelling of a value, or nothing if it is out of bounds. A {@code UserError} says more closely what is wrong. */
    Optional<String> canonical(String value);

    /** Of a list that is refused, the item to name. */
    default Optional<String> wrongItem(String value) {
        return Optional.empty();
    }

    default int maxChars() {
        return 4096;
    }

    default JsonNode toSpec(String canonical) {
        return JsonNodeFactory.instance.textNode(canonical);
    }

    default String fromSpec(JsonNode field) {
        return field.asText();
    }

    private static <T> Optional<T> unlessRefused(Supplier<T> parsing) {
        try {
            return Optional.of(parsing.get());
        } catch (UserError _) {
            return Optional.empty();
        }
    }

    private static JsonNode listToSpec(String canonical) {
        return AdminJson.MAPPER.valueToTree(Typed.list(canonical));
    }

    private static String listFromSpec(JsonNode field) {
        return field.valueStream().map(JsonNode::asText).collect(Collectors.joining(","));
    }

    record Switch() implements SettingType {
        @Override
        public String form() {
            return "true|false";
        }

        @Override
        public String takes() {
            return "true or false";
        }

        @Override
        public Optional<String> canonical(String value) {
            return Typed.truth(value).map(Object::toString);
        }

        @Override
        public JsonNode toSpec(String canonical) {
            return JsonNodeFactory.instance.booleanNode(Boolean.parseBoolean(canonical));
        }
    }

    /** Where "None" is a choice, any word for false means it. */
    record Choice(List<String> choices) implements SettingType {
        Choice(String... choices) {
            this(List.of(choices));
        }

        @Override
        public String form() {
            return String.join("|", choices);
        }

        @Override
        public String takes() {
            return String.join(" or ", choices);
        }

        @Override
        public Optional<String> canonical(String value) {
            return choices.stream()
                    .filter((Typed.truth(value).orElse(true) ? value : "None")::equalsIgnoreCase)
                    .findFirst();
        }
    }

    record Limit() implements SettingType {
        @Override
        public String form() {
            return "N";
        }

        @Override
        public String takes() {
            return "a whole number of up to 9 digits, or 0 for no limit";
        }

        @Override
        public Optional<String> canonical(String value) {
            return Optional.of(value)
                    .filter(text -> text.matches("\\d{1,9}"))
                    .map(digits -> Long.toString(Long.parseLong(digits)));
        }

        @Override
        public JsonNode toSpec(String canonical) {
            return JsonNodeFactory.instance.numberNode(Long.parseLong(canonical));
        }
    }

    /** Bytes a second. */
    record Rate(String least) implements SettingType {
        @Override
        public String form() {
            return "SIZE";
        }

        @Override
        public String takes() {
            return "a size like 50Mi, of at least %s, or 0 for no limit".formatted(least);
        }

        @Override
        public Optional<String> canonical(String value) {
            return unlessRefused(() -> Sizes.parse(value.replaceFirst("/s$", "")))
                    .filter(bytes -> bytes == 0 || bytes >= Sizes.parse(least))
                    .map(Sizes::exact);
        }
    }

    record SizeUpTo(String most) implements SettingType {
        @Override
        public String form() {
            return "SIZE";
        }

        @Override
        public String takes() {
            return "a size like 1Mi, of at most " + most;
        }

        @Override
        public Optional<String> canonical(String value) {
            return unlessRefused(() -> Sizes.parse(value))
                    .filter(bytes -> bytes <= Sizes.parse(most))
                    .map(Sizes::exact);
        }
    }

    record SizeFrom(String least) implements SettingType {
        @Override
        public String form() {
            return "SIZE";
        }

        @Override
        public String takes() {
            return "a size like 100Gi, of at least " + least;
        }

        @Override
        public Optional<String> canonical(String value) {
            return Optional.of(Sizes.parse(value))
                    .filter(bytes -> bytes >= Sizes.parse(least))
                    .map(Sizes::exact);
        }
    }

    record Period(String least, String most, String example) implements SettingType {
        @Override
        public String form() {
            return "DURATION";
        }

        @Override
        public String takes() {
            return "a duration of whole seconds from %s to %s, like %s".formatted(least, most, example);
        }

        @Override
        public Optional<String> canonical(String value) {
            return unlessRefused(() -> Durations.plain(value))
                    .filter(plain -> isInOrder(least, plain) && isInOrder(plain, most));
        }

        private static boolean isInOrder(String shorter, String longer) {
            return Durations.parse(shorter).compareTo(Durations.parse(longer)) <= 0;
        }
    }

    record Text(String form, String pattern, String takes) implements SettingType {
        @Override
        public Optional<String> canonical(String value) {
            return Optional.of(value).filter(text -> text.matches(pattern));
        }
    }

    /** A list whose order counts, of items that each match the pattern. */
    record Words(String form, String pattern, String takes, int least, int most) implements SettingType {
        @Override
        public Optional<String> canonical(String value) {
            List<String> items = items(value).distinct().toList();
            return Optional.of(String.join(",", items))
                    .filter(_ -> wrongItem(value).isEmpty() && items.size() >= least && items.size() <= most);
        }

        @Override
        public Optional<String> wrongItem(String value) {
            return items(value).filter(item -> !item.matches(pattern)).findFirst();
        }

        private static Stream<String> items(String value) {
            return Typed.list(value).stream().map(item -> item.toLowerCase(Locale.ROOT));
        }

        @Override
        public JsonNode toSpec(String canonical) {
            return listToSpec(canonical);
        }

        @Override
        public String fromSpec(JsonNode field) {
            return listFromSpec(field);
        }
    }

    record Networks() implements SettingType {
        private static final Pattern NETWORK =
                Pattern.compile("([0-9.]{7,15}|[0-9a-fA-F:.]*:[0-9a-fA-F:.]*)(?:/(\\d{1,3}))?");

        @Override
        public String form() {
            return "CIDR,...";
        }

        @Override
        public String takes() {
            return "networks like 10.0.0.0/8, separated by commas";
        }

        @Override
        public Optional<String> canonical(String value) {
            return wrongItem(value).isPresent()
                    ? Optional.empty()
                    : Optional.of(Typed.list(value).stream()
                            .flatMap(item -> network(item).stream())
                            .collect(Collectors.joining(",")));
        }

        @Override
        public Optional<String> wrongItem(String value) {
            return Typed.list(value).stream()
                    .filter(item -> network(item).isEmpty())
                    .findFirst();
        }

        private static Optional<String> network(String item) {
            Matcher network = NETWORK.matcher(item);
            if (!network.matches()) {
                return Optional.empty();
            }
            int bits;
            try {
                bits = InetAddress.ofLiteral(network.group(1)).getAddress().length * Byte.SIZE;
            } catch (IllegalArgumentException _) {
                return Optional.empty();
            }
            int prefix = network.group(2) == null ? bits : Integer.parseInt(network.group(2));
            return prefix > bits ? Optional.empty() : Optional.of(network.group(1) + "/" + prefix);
        }

        @Override
        public JsonNode toSpec(String canonical) {
            return listToSpec(canonical);
        }

        @Override
        public String fromSpec(JsonNode field) {
            return listFromSpec(field);
        }
    }

    record Schedule() implements SettingType {
        @Override
        public String form() {
            return "PERIOD:KEEP,...";
        }

        @Override
        public String takes() {
            return "rules like 1h:24,1d:7, which keep at most %d snapshots together"
                    .formatted(SnapshotSchedule.MAX_KEPT);
        }

        @Override
        public Optional<String> canonical(String value) {
            return Optional.of(SnapshotSchedule.parse(value).toString());
        }

        @Override
        public JsonNode toSpec(String canonical) {
            return AdminJson.MAPPER.valueToTree(
                    SnapshotSchedule.parse(canonical).rules());
        }

        @Override
        public String fromSpec(JsonNode field) {
            return field.valueStream()
                    .map(rule -> rule.path("every").asText() + ":"
                            + rule.path("keep").asText())
                    .collect(Collectors.joining(","));
        }
    }

    record Quotas() implements SettingType {
        @Override
        public String form() {
            return "JSON";
        }

        @Override
        public String takes() {
            return "a JSON list of up to %d rules, which flexcache quota writes".formatted(QuotaRules.MAX_RULES);
        }

        @Override
        public int maxChars() {
            return QuotaRules.MAX_CHARS;
        }

        @Override
        public Optional<String> canonical(String value) {
            return Optional.of(toSpec(value).toString());
        }

        @Override
        public JsonNode toSpec(String canonical) {
            return QuotaRules.toJson(QuotaRules.parse(canonical));
        }

        @Override
        public String fromSpec(JsonNode field) {
            return field.toString();
        }
    }
}
