package io.flexcache.identity.health;

import io.flexcache.identity.map.Rules;
import java.util.List;

/**
 * How a part is doing.
 *
 * @param reason one word from a fixed set, fit for a condition
 * @param message the cause and what to do about it, in whole sentences
 */
public record Health(boolean ready, String reason, String message) {
    private static final int MAX_CHARS = 1000;

    /** The message may quote a client or a directory, so it is made short and printable. */
    public Health {
        message = Rules.printable(message.length() > MAX_CHARS ? message.substring(0, MAX_CHARS) + "..." : message);
    }

    public static Health good(String reason, String message) {
        return new Health(true, reason, message);
    }

    public static Health bad(String reason, String message) {
        return new Health(false, reason, message);
    }

    /** For entries that were left out, of which the message names the first. */
    public static Health leftOut(List<String> causes) {
        return bad(
                "EntriesLeftOut",
                "Left out %s because %s. The other users and groups are in effect."
                        .formatted(
                                causes.size() == 1 ? "one entry," : causes.size() + " entries, the first",
                                causes.getFirst()));
    }
}
