package io.flexcache.identity.kerberos;

import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.ietf.jgss.GSSException;

/** Why a ticket was refused. The JDK tells the causes apart only in its messages. */
public enum Refusal {
    CLOCK_SKEW(
            "ClockSkew",
            "Clock skew|Ticket not yet valid",
            "the clocks of the client, the KDC and this node differ by more than 5 minutes. Set them by NTP"),
    WRONG_KEY(
            "WrongKey",
            "Checksum failed|Integrity check on decrypted",
            "the keytab's key is not the one that the KDC has, or its principal does not name the host that clients mount. Export the keytab again"),
    MISSING_KEY(
            "MissingKey",
            "version of key is not available|Cannot find key|Service key not available|not supported/enabled",
            "the keytab has no key of the principal, version or encryption type that the ticket was made for. The principal must name the host that clients mount; export the keytab again"),
    EXPIRED("TicketExpired", "Ticket expired", "it has expired"),
    REPLAYED("TicketReplayed", "Request is a replay", "it was shown before"),
    MALFORMED("TicketMalformed", "", "it is malformed");

    private final String reason;
    private final Pattern sign;
    private final String cause;

    Refusal(String reason, String sign, String cause) {
        this.reason = reason;
        this.sign = Pattern.compile(sign);
        this.cause = cause;
    }

    static Refusal of(GSSException failure) {
        return Stream.of(values())
                .filter(each -> each.sign.matcher(failure.getMessage()).find())
                .findFirst()
                .orElseThrow();
    }

    /** One word, for a condition or a metric's label. */
    public String reason() {
        return reason;
    }

    String cause() {
        return cause;
    }

    /** Whether an administrator must act. The others are a client's own affair. */
    boolean isFault() {
        return this == CLOCK_SKEW || this == WRONG_KEY || this == MISSING_KEY;
    }
}
