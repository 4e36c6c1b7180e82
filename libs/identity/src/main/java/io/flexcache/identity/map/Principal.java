package io.flexcache.identity.map;

/**
 * Who a Kerberos ticket was issued to.
 *
 * @param name all that comes before the realm, such as "ann" or "nfs/host"
 * @param isLocal whether its realm is that of the service which the ticket was for
 */
public record Principal(String name, String realm, boolean isLocal) {
    /** Both are whole principals, with their realms. */
    public static Principal of(String client, String service) {
        int at = client.lastIndexOf('@');
        String realm = client.substring(at + 1);
        return new Principal(
                client.substring(0, Math.max(at, 0)),
                realm,
                realm.equals(service.substring(service.lastIndexOf('@') + 1)));
    }

    @Override
    public String toString() {
        return name + "@" + realm;
    }
}
