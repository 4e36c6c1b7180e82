package io.flexcache.identity.map;

import io.flexcache.volume.UserError;
import java.util.regex.Pattern;

/** What names, numbers, principals and SIDs may be. Each check throws a {@link UserError} that says what is wrong. */
public final class Rules {
    static final int MAX_NAME_CHARS = 256;
    static final int MAX_PRINCIPAL_CHARS = 512;

    /** No control or formatting characters, and no space at either end. */
    private static final Pattern PLAIN = Pattern.compile("(?![\\s\\p{Z}])[^\\p{Cc}\\p{Cf}\\p{Cs}]+(?<![\\s\\p{Z}])");

    private static final Pattern SID = Pattern.compile("S-1-\\d{1,15}(-\\d{1,10}){1,15}");
    private static final int SHOWN_CHARS = 80;

    private Rules() {}

    /** A uid or gid. The highest number is left out, since it means "unchanged" to chown. */
    public static int number(String what, String text) {
        long number = text.matches("\\d{1,10}") ? Long.parseLong(text) : Long.MAX_VALUE;
        if (number >= 0xffff_ffffL) {
            throw new UserError("%s cannot be %s; it is a number from 0 to 4294967294".formatted(what, quoted(text)));
        }
        return (int) number;
    }

    static void name(String name) {
        if (name.length() > MAX_NAME_CHARS
                || !PLAIN.matcher(name).matches()
                || name.contains("@")
                || name.contains("/")) {
            throw new UserError(
                    "the name %s cannot be used; a name has 1 to %d printable characters, without '@' or '/'"
                            .formatted(quoted(name), MAX_NAME_CHARS));
        }
    }

    static void principal(String principal) {
        int at = principal.lastIndexOf('@');
        if (principal.length() > MAX_PRINCIPAL_CHARS
                || !PLAIN.matcher(principal).matches()
                || at < 1
                || at == principal.length() - 1) {
            throw new UserError("the principal %s cannot be used; write it with its realm, like ann@EXAMPLE.COM"
                    .formatted(quoted(principal)));
        }
    }

    static void sid(String sid) {
        if (!SID.matcher(sid).matches()) {
            throw new UserError("the SID %s cannot be used; write it like S-1-5-21-1-2-3-1001".formatted(quoted(sid)));
        }
    }

    /** Somebody's text as a message may show it: in quotes, short, and on one line. */
    public static String quoted(String text) {
        String start = text.length() > SHOWN_CHARS ? text.substring(0, SHOWN_CHARS) + "..." : text;
        return '"' + printable(start) + '"';
    }

    public static String printable(String text) {
        return text.replaceAll("[\\p{Cc}\\p{Cf}\\p{Cs}\\p{Zl}\\p{Zp}]", "?");
    }
}
