package io.flexcache.admin.api;

import io.flexcache.admin.text.Durations;
import io.flexcache.admin.text.Typed;
import io.flexcache.volume.UserError;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** When an origin takes snapshots by itself, and how many it keeps. As text: {@code 1h:24,1d:7}. */
public record SnapshotSchedule(List<Rule> rules) {
    public static final SnapshotSchedule NONE = new SnapshotSchedule(List.of());
    public static final int MAX_KEPT = 200;

    private static final int MAX_RULES = 8;
    private static final Duration LEAST_PERIOD = Duration.ofSeconds(5);
    private static final Duration LONGEST_PERIOD = Duration.ofDays(9999);
    private static final Pattern RULE = Pattern.compile("([^:]{1,64}): *([1-9]\\d{0,3})");

    /** One snapshot in each period, counted from the start of 1970 in UTC; the newest {@code keep} stay. */
    public record Rule(String every, int keep) {
        public Duration period() {
            return Durations.parse(every);
        }
    }

    /** Throws a {@link UserError} for text that is no schedule. Empty text takes no snapshots. */
    public static SnapshotSchedule parse(String text) {
        List<Rule> rules = Typed.list(text).stream().map(SnapshotSchedule::rule).toList();
        if (rules.size() > MAX_RULES || rules.stream().mapToInt(Rule::keep).sum() > MAX_KEPT) {
            throw new UserError("a snapshot schedule has at most %d rules, which keep at most %d snapshots together"
                    .formatted(MAX_RULES, MAX_KEPT));
        }
        if (rules.stream().map(Rule::period).distinct().count() < rules.size()) {
            throw new UserError("the snapshot schedule \"%s\" names a period twice".formatted(text));
        }
        return new SnapshotSchedule(rules);
    }

    private static Rule rule(String text) {
        Matcher rule = RULE.matcher(text);
        var refusal = new UserError(
                "\"%s\" is not PERIOD:KEEP with a period of at least 5s; write a snapshot schedule like 1h:24,1d:7"
                        .formatted(text));
        if (!rule.matches()) {
            throw refusal;
        }
        String every;
        Duration period;
        try {
            every = Durations.plain(rule.group(1).strip());
            period = Durations.parse(every);
        } catch (UserError _) {
            throw refusal;
        }
        if (period.compareTo(LEAST_PERIOD) < 0 || period.compareTo(LONGEST_PERIOD) > 0) {
            throw refusal;
        }
        return new Rule(every, Integer.parseInt(rule.group(2)));
    }

    @Override
    public String toString() {
        return rules.stream().map(rule -> rule.every + ":" + rule.keep).collect(Collectors.joining(","));
    }
}
