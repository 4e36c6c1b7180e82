package io.flexcache.operator.peering;

import io.fabric8.kubernetes.api.model.Secret;
import io.flexcache.admin.api.IssuedOffer;
import io.flexcache.crds.Names;
import io.flexcache.operator.desired.Mounts;
import io.flexcache.operator.resource.Node;
import java.time.Instant;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/** A Secret that holds offers, by the constituent that each is for, and remembers when the first expires. */
final class OfferSecrets {
    private static final String EXPIRES_ANNOTATION = Names.GROUP + "/expires";

    private OfferSecrets() {}

    static Secret of(Node node, String name, Map<Integer, IssuedOffer> offers) {
        Instant expires = Collections.min(
                offers.values().stream().map(IssuedOffer::expires).toList());
        var texts = new TreeMap<String, String>();
        offers.forEach((constituent, offer) -> texts.put(Names.offerKey(constituent), offer.text()));
        return Mounts.secret(node.metadata(name, Map.of(EXPIRES_ANNOTATION, expires.toString())), texts);
    }

    static boolean holdsOffer(Secret secret) {
        return secret.getMetadata().getAnnotations().containsKey(EXPIRES_ANNOTATION);
    }

    static boolean hasExpired(Secret secret) {
        return holdsOffer(secret)
                && Instant.parse(secret.getMetadata().getAnnotations().get(EXPIRES_ANNOTATION))
                        .isBefore(Instant.now());
    }
}
