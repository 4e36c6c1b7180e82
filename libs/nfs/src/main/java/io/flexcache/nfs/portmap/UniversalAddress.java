package io.flexcache.nfs.portmap;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A host's address, then the port's two bytes, all joined by dots (RFC 5665 section 5.2.3). */
final class UniversalAddress {
    static final int MAX_BYTES = 128;

    private static final Pattern FORM = Pattern.compile("([0-9a-fA-F:.]+)\\.(\\d{1,3})\\.(\\d{1,3})");
    private static final int MAX_BYTE = 255;

    private UniversalAddress() {}

    /** It never looks a name up. */
    static Optional<InetSocketAddress> parse(String text) {
        Matcher parts = FORM.matcher(text);
        if (!parts.matches() || Integer.parseInt(parts.group(3)) > MAX_BYTE) {
            return Optional.empty();
        }
        try {
            int port = Integer.parseInt(parts.group(2)) << Byte.SIZE | Integer.parseInt(parts.group(3));
            return Optional.of(new InetSocketAddress(InetAddress.ofLiteral(parts.group(1)), port));
        } catch (IllegalArgumentException malformed) {
            return Optional.empty();
        }
    }

    static String format(InetAddress host, int port) {
        return host.getHostAddress().replaceFirst("%.*", "") + "." + (port >> Byte.SIZE) + "." + (port & MAX_BYTE);
    }
}
