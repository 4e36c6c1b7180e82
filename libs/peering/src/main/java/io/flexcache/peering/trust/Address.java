package io.flexcache.peering.trust;

import java.util.List;
import java.util.stream.Stream;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import java.util.regex.Pattern;

/** A host and a port. The name is resolved anew at each dial. */
public record Address(String host, int port) {
    public static Address parse(String text) {
        var parts = Pattern.compile("(?:\\[([0-9A-Fa-f:.]+)]|([A-Za-z0-9._-]+)):([0-9]{1,5})")
                .matcher(text.strip());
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
