package io.flexcache.operator.peering;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Secret;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.crds.Names;
import io.flexcache.crds.OriginReference;
import io.flexcache.operator.apply.OwnedObjects;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.resource.Obstacle;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Gets a cache the offer that it needs in order to start for the first time. */
public final class Enrolment {
    /** On the offer's Secret: the uid of the data claim whose folder is to use it. */
    private static final String CLAIM_ANNOTATION = Names.GROUP + "/claim";

    private final OwnedObjects objects;
    private final Node node;
    private final OriginReference origin;

    public Enrolment(OwnedObjects objects, Node node, OriginReference origin) {
        this.objects = objects;
        this.node = node;
        this.origin = origin;
    }

    public String secretName() {
        return requireNonNullElse(origin.offerSecretName(), node.constituentName() + "-offer");
    }

    /**
     * Sees that an offer is in the Secret, if one may be needed.
     *
     * @param claim the cache's only one; null if it has replicas, which outlive any one disk
     * @param enrolled whether the cache is known to need none, unless its disk is replaced
     */
    public void ensureOffer(@Nullable PersistentVolumeClaim claim, boolean enrolled) {
        if (origin.name() == null) {
            if (!enrolled) {
                requireCopy();
            }
            return;
        }
        Optional<Secret> secret =
                enrolled ? objects.cached(Secret.class, secretName()) : objects.find(Secret.class, secretName());
        String disk = claim == null ? "" : claim.getMetadata().getUid();
        boolean newDisk = claim != null
                && secret.isPresent()
                && !disk.equals(secret.get().getMetadata().getAnnotations().get(CLAIM_ANNOTATION));
        if (newDisk || (!enrolled && secret.map(OfferSecrets::hasExpired).orElse(true))) {
            Secret issued = OfferSecrets.of(
                    node, secretName(), Map.of(node.constituent(), issuer().ask(AdminClient::offer, node)));
            issued.getMetadata().getAnnotations().put(CLAIM_ANNOTATION, disk);
            objects.ensure(Secret.class, issued);
        }
    }

    private void requireCopy() {
        Secret copy = objects.at(Secret.class, secretName()).get();
        String key = Names.offerKey(node.constituent());
        if (copy == null || !copy.getData().containsKey(key)) {
            String remedy = node.constituent() == 0
                    ? "Copy it from the origin's cluster."
                    : "Raise constituents in the origin's entry of spec.peering.offers, and copy its Secret again.";
            throw new Obstacle(
                    "OfferNotFound",
                    "There is no Secret \"%s\" with the key \"%s\". %s".formatted(secretName(), key, remedy));
        }
    }

    private Issuer issuer() {
        return new Issuer(objects, origin.name(), origin.namespace());
    }

    /** After a forced deletion: has the origin forget the cache, so that its files are not blocked for ever. */
    public void forgetAtOrigin(String cacheId) {
        // An origin that was made anew gives out the same ids, so the id alone could be another cache's.
        issuer().admin()
                .filter(admin -> admin.originStatus().caches().stream()
                        .anyMatch(cache ->
                                cache.id().equals(cacheId) && cache.name().equals(node.peerName())))
                .ifPresent(admin -> admin.removeCache(cacheId, true));
    }
}
