package io.flexcache.admin.text;

import io.flexcache.volume.UserError;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Sizes in the notation of Kubernetes, in any case that has one meaning, and with or without a B. */
public final class Sizes {
    private static final Pattern SIZE = Pattern.compile(
            "\\+?((?:\\d{1,19}(?:\\.\\d{0,9})?|\\.\\d{1,9})(?:e[-+]?\\d{1,2})?) *(?:([KMGTPE])(i?))?(?:b|bytes?)?",
            Pattern.CASE_INSENSITIVE);

    /** To Kubernetes 100m is a tenth of a byte, and 100Mb are bits to many. */
    private static final Pattern AMBIGUOUS = Pattern.compile(".*[\\d. ](m|[KMGTPE]i?b)");

    private static final String PREFIXES = "KMGTPE";

    private Sizes() {}

    public static long parse(String text) {
        String value = Typed.stripped(text);
        Matcher size = SIZE.matcher(value);
        if (!size.matches()) {
            throw new UserError("\"%s\" is not a size; write it like 500Mi, 100Gi or 2T".formatted(text));
        }
        if (AMBIGUOUS.matcher(value).matches()) {
            throw new UserError("the unit of \"%s\" has two meanings; write it like 500Mi or 500MB".formatted(text));
        }
        var bytes = new BigDecimal(size.group(1));
        if (size.group(2) != null) {
            int power = PREFIXES.indexOf(size.group(2).toUpperCase(Locale.ROOT)) + 1;
            bytes = bytes.multiply(
                    BigDecimal.valueOf(size.group(3).isEmpty() ? 1000 : 1024).pow(power));
        }
        if (bytes.compareTo(BigDecimal.valueOf(Long.MAX_VALUE)) > 0) {
            throw new UserError("the size %s is too large; the most is 8191Pi".formatted(text));
        }
        // Kubernetes rounds up too, and a limit must not turn into 0, which is none.
        return bytes.setScale(0, RoundingMode.CEILING).longValue();
    }

    public static String format(long bytes) {
        if (bytes < 1024) {
            return bytes + " B";
        }
        int power = (63 - Long.numberOfLeadingZeros(bytes)) / 10;
        double value = bytes / Math.pow(1024, power);
        return String.format(Locale.ROOT, value < 10 ? "%.1f %ciB" : "%.0f %ciB", value, PREFIXES.charAt(power - 1));
    }

    /** The shortest text in binary units that parses to the same size. */
    public static String exact(long bytes) {
        int power = bytes == 0 ? 0 : Math.min(Long.numberOfTrailingZeros(bytes) / 10, PREFIXES.length() - 1);
        return power == 0 ? Long.toString(bytes) : (bytes >> (10 * power)) + (PREFIXES.charAt(power - 1) + "i");
    }
}
