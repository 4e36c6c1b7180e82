package io.flexcache.operator.peering;

import io.fabric8.kubernetes.api.model.Secret;
import io.flexcache.admin.api.IssuedOffer;
import io.flexcache.crds.Names;
import io.flexcache.operator.desired.Mounts;
import io.flexcache.operator.resource.Node;
import java.time.Instant;
import java.util.Map;

/** A Secret that holds an offer, and remembers when that expires. */
final class OfferSecrets {
    private static final String EXPIRES_ANNOTATION = Names.GROUP + "/expires";

    private OfferSecrets() {}

    static Secret of(Node node, String name, IssuedOffer offer) {
        return Mounts.secret(
                node.metadata(name, Map.of(EXPIRES_ANNOTATION, offer.expires().toString())),
                Names.OFFER_KEY,
                offer.text());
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
