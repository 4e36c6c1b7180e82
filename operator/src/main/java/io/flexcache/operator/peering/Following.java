package io.flexcache.operator.peering;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Secret;
import io.flexcache.admin.api.IssuedOffer;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.crds.MirrorSpec;
import io.flexcache.crds.Names;
import io.flexcache.operator.apply.OwnedObjects;
import io.flexcache.operator.desired.Mounts;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.resource.Obstacle;
import java.time.Instant;
import java.util.Map;
import java.util.stream.Stream;

/** Gets a mirror the offer by which it follows its origin, and takes it off that origin's list when it goes. */
public record Following(OwnedObjects objects, MirrorSpec spec) {
    /** On the offer's Secret: the origin that issued it, and when it expires. */
    private static final String ISSUER_ANNOTATION = Names.GROUP + "/mirror-of";

    private static final String EXPIRES_ANNOTATION = Names.GROUP + "/mirror-offer-expires";

    private static String ownSecretName(Node node) {
        return node.objectName() + "-mirror";
    }

    public String secretName() {
        return requireNonNullElse(spec.offerSecretName(), ownSecretName(objects.node()));
    }

    private Issuer issuer() {
        return new Issuer(objects, spec.origin(), spec.namespace());
    }

    /**
     * A node reads its offer as it starts, so its pods start again for a new one.
     *
     * @param hasServed whether the node has ever answered
     */
    public void ensureOffer(boolean hasServed) {
        if (spec.promote() != MirrorSpec.Promotion.Never) {
            return;
        }
        if (spec.origin() == null) {
            if (!hasServed && objects.at(Secret.class, secretName()).get() == null) {
                throw new Obstacle(
                        "OfferNotFound",
                        "There is no Secret \"%s\" with a mirror's offer. Copy it from the origin's cluster."
                                .formatted(secretName()));
            }
            return;
        }
        String issuer = issuer().name();
        if (objects.find(Secret.class, secretName())
                .map(found -> found.getMetadata().getAnnotations())
                .filter(marks -> issuer.equals(marks.get(ISSUER_ANNOTATION))
                        && (hasServed
                                || Instant.parse(marks.getOrDefault(EXPIRES_ANNOTATION, Instant.EPOCH.toString()))
                                        .isAfter(Instant.now())))
                .isPresent()) {
            return;
        }
        Node node = objects.node();
        if (issuer.equals(node.peerName())) {
            throw new Obstacle("InvalidSetting", "spec.mirror.origin names this origin itself.");
        }
        IssuedOffer offer = issuer().ask(AdminClient::offerToMirror, node);
        objects.ensure(
                Secret.class,
                Mounts.secret(
                        node.metadata(
                                secretName(),
                                Map.of(
                                        ISSUER_ANNOTATION,
                                        issuer,
                                        EXPIRES_ANNOTATION,
                                        offer.expires().toString())),
                        Names.offerKey(0),
                        offer.text()));
        objects.allCached(Pod.class).forEach(objects::delete);
    }

    /** Once it is promoted, following the same origin again needs a new one. */
    public static void forgetOffer(OwnedObjects objects) {
        objects.cached(Secret.class, ownSecretName(objects.node())).ifPresent(objects::delete);
    }

    /** Otherwise that origin would keep what it overwrites for good. */
    public void leave() {
        issuer().admin()
                .ifPresent(admin -> Stream.ofNullable(admin.originStatus().mirror())
                        .flatMap(mirror -> mirror.followers().stream())
                        .filter(follower ->
                                follower.name().equals(objects.node().peerName()))
                        .forEach(follower -> admin.removeCache(follower.id(), false)));
    }
}
