package io.flexcache.nfs.export;

import io.flexcache.identity.map.Identities;
import io.flexcache.nfs.rpc.Flavor;
import java.util.List;

/**
 * What an export asks of a call, and who its callers are.
 *
 * @param flavors those that it takes, with the one that it prefers first
 * @param namesOwnersToAll whether AUTH_SYS clients are told owners' names too, and not only Kerberos clients
 */
public record Security(List<Flavor> flavors, boolean requiresTls, boolean namesOwnersToAll, Identities identities) {
    public static final Security DEFAULT = new Security(List.of(Flavor.SYS), false, false, Identities.NONE);

    public Security {
        flavors = List.copyOf(flavors);
    }
}
