package io.flexcache.admin.text;

import io.flexcache.volume.UserError;
import java.net.InetSocketAddress;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** HOST:PORT. The port follows the last colon, so an IPv6 host may go without its brackets. */
public final class Addresses {
    private static final Pattern ADDRESS = Pattern.compile("\\[?([^\\s\\[\\]]+?)]?:(\\d{1,5})");

    private Addresses() {}

    /** Parses and resolves an address to listen on. */
    public static InetSocketAddress parse(String text) {
        Matcher address = ADDRESS.matcher(text.strip());
        if (!address.matches() || Integer.parseInt(address.group(2)) > 65535) {
            throw new UserError("\"%s\" is not HOST:PORT; write it like 127.0.0.1:2049".formatted(text));
        }
        var resolved = new InetSocketAddress(address.group(1), Integer.parseInt(address.group(2)));
        if (resolved.isUnresolved()) {
            throw new UserError("the host \"%s\" is unknown".formatted(address.group(1)));
        }
        return resolved;
    }

    public static String format(InetSocketAddress address) {
        return format(address.getAddress().getHostAddress(), address.getPort());
    }

    public static String format(String host, int port) {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
