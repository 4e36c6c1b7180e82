package io.flexcache.operator.peering;

import static java.util.Objects.requireNonNullElse;

import io.flexcache.admin.api.IssuedOffer;
import io.flexcache.admin.api.OfferRequest;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.crds.OriginSpec;
import io.flexcache.operator.apply.NodePod;
import io.flexcache.operator.apply.OwnedObjects;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.resource.Obstacle;
import io.flexcache.operator.resource.WatchedOrigin;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * The FlexCacheOrigin in this cluster that a cache or a mirror names.
 *
 * @param origin null if it names none
 */
record Issuer(
        OwnedObjects objects,
        @Nullable String origin,
        @Nullable String namespace) {
    private String originNamespace() {
        return requireNonNullElse(namespace, objects.node().namespace());
    }

    String name() {
        return originNamespace() + "/" + origin;
    }

    private Optional<WatchedOrigin> find() {
        return Optional.ofNullable(origin)
                .map(name -> objects.client()
                        .resources(WatchedOrigin.class)
                        .inNamespace(originNamespace())
                        .withName(name)
                        .get());
    }

    /** Nothing unless it is ready. */
    Optional<AdminClient> admin() {
        return find().flatMap(found -> NodePod.admin(objects.client(), found.node()));
    }

    IssuedOffer ask(BiFunction<AdminClient, OfferRequest, IssuedOffer> route, Node asker) {
        WatchedOrigin found = find().orElseThrow(() -> new Obstacle(
                "OriginNotFound",
                "There is no FlexCacheOrigin \"%s\" in the namespace \"%s\". Create it, or make this resource again with the right name."
                        .formatted(origin, originNamespace())));
        if (!found.spec(OriginSpec.class).peering().allows(originNamespace(), asker.namespace())) {
            throw new Obstacle(
                    "NamespaceNotAllowed",
                    "The origin %s does not allow this namespace. Add \"%s\" to its spec.peering.allowedNamespaces."
                            .formatted(found.node().peerName(), asker.namespace()));
        }
        var notReady = new Obstacle(
                "OriginNotReady",
                "Waiting for the origin %s to be ready; see its conditions."
                        .formatted(found.node().peerName()));
        if (found.isMarkedForDeletion()) {
            throw notReady;
        }
        return route.apply(
                NodePod.admin(objects.client(), found.node()).orElseThrow(() -> notReady),
                new OfferRequest(asker.peerName(), found.node().peeringAddress(), null));
    }
}
