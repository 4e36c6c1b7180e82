package io.flexcache.peering.trust;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A host and a port. The name is resolved anew at each dial. */
public record Address(String host, int port) {
    private static final Pattern FORM = Pattern.compile("(?:\\[([0-9A-Fa-f:.]+)]|([A-Za-z0-9._-]+)):([0-9]{1,5})");

    public static Address parse(String text) {
        var parts = FORM.matcher(text.strip());
        if (!parts.matches() || Integer.parseInt(parts.group(3)) < 1 || Integer.parseInt(parts.group(3)) > 65535) {
            throw new UserError("\"%s\" is not an address; write HOST:PORT.".formatted(Bytes.of(text)));
        }
        return new Address(parts.group(1) != null ? parts.group(1) : parts.group(2), Integer.parseInt(parts.group(3)));
    }

    /** One address, or several between commas. */
    public static List<Address> parseAll(String text) {
        return Stream.of(text.split(",", -1)).map(Address::parse).distinct().toList();
    }

    @Override
    public String toString() {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
