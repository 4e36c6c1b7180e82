package io.flexcache.identity.map;

import java.util.Set;

/**
 * Who a Kerberos ticket was issued to.
 *
 * @param name all that comes before the realm, such as "ann" or "nfs/host"
 * @param isLocal whether its realm is that of one of the node's keys
 */
public record Principal(String name, String realm, boolean isLocal) {
    /** {@code client} is a whole principal, with its realm. */
    public static Principal of(String client, Set<String> localRealms) {
        int at = client.lastIndexOf('@');
        String realm = client.substring(at + 1);
        return new Principal(client.substring(0, Math.max(at, 0)), realm, localRealms.contains(realm));
    }

    @Override
    public String toString() {
        return name + "@" + realm;
    }
}
