package io.flexcache.admin.text;

import io.flexcache.volume.UserError;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Durations as Kubernetes writes them (90s, 1h30m, 1.5h), with days and weeks, and with units in words (10 min). */
public final class Durations {
    private static final int MAX_CHARS = 64;
    private static final Pattern PLAIN = Pattern.compile("[1-9]\\d{0,8}[smhd]");
    private static final Pattern TERM = Pattern.compile("\\G(\\d{1,9}(?:\\.\\d{0,9})?|\\.\\d{1,9})\\h*(\\p{L}+)\\h*");

    private Durations() {}

    public static Duration parse(String text) {
        String terms = Typed.stripped(text).replaceFirst("^\\+", "");
        if (terms.equals("0")) {
            return Duration.ZERO;
        }
        if (terms.isEmpty() || terms.length() > MAX_CHARS) {
            throw refusal(text);
        }
        Duration sum = Duration.ZERO;
        int end = 0;
        for (Matcher term = TERM.matcher(terms); term.find(); end = term.end()) {
            Duration unit = unit(term.group(2)).orElseThrow(() -> refusal(text));
            BigDecimal[] parts = new BigDecimal(term.group(1)).divideAndRemainder(BigDecimal.ONE);
            sum = sum.plus(unit.multipliedBy(parts[0].longValue()))
                    .plusNanos(parts[1].multiply(BigDecimal.valueOf(unit.toNanos()))
                            .longValue());
        }
        if (end < terms.length()) {
            throw refusal(text);
        }
        return sum;
    }

    /** A lone M could be minutes or months. */
    private static Optional<Duration> unit(String name) {
        return Optional.ofNullable(
                switch (name.equals("M") ? "" : name.toLowerCase(Locale.ROOT)) {
                    case "ns" -> Duration.ofNanos(1);
                    case "us", "\u00b5s", "\u03bcs" -> Duration.ofNanos(1000);
                    case "ms" -> Duration.ofMillis(1);
                    case "s", "sec", "secs", "second", "seconds" -> Duration.ofSeconds(1);
                    case "m", "min", "mins", "minute", "minutes" -> Duration.ofMinutes(1);
                    case "h", "hr", "hrs", "hour", "hours" -> Duration.ofHours(1);
                    case "d", "day", "days" -> Duration.ofDays(1);
                    case "w", "week", "weeks" -> Duration.ofDays(7);
                    default -> null;
                });
    }

    private static UserError refusal(String text) {
        return new UserError("\"%s\" is not a duration; write it like 90s, 1h30m or 2d".formatted(text));
    }

    /**
     * A duration of whole seconds as a number and one unit, which nodes of every version read. Text that is so already
     * stays as it is, since scheduled snapshots are named by it.
     */
    public static String plain(String text) {
        Duration duration = parse(text);
        if (duration.toNanosPart() != 0) {
            throw new UserError("\"%s\" is not a whole number of seconds".formatted(text));
        }
        if (PLAIN.matcher(text).matches()) {
            return text;
        }
        return Stream.of("d", "h", "m", "s")
                .filter(unit -> duration.toSeconds() % parse("1" + unit).toSeconds() == 0)
                .map(unit -> duration.dividedBy(parse("1" + unit)) + unit)
                .findFirst()
                .orElseThrow();
    }

    public static String format(Duration duration) {
        if (duration.toDays() >= 2) {
            return duration.toDays() + "d";
        }
        if (duration.toHours() >= 2) {
            return duration.toHours() + "h";
        }
        return duration.toMinutes() >= 2 ? duration.toMinutes() + "m" : duration.toSeconds() + "s";
    }
}
