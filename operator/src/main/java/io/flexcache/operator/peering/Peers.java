package io.flexcache.operator.peering;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Service;
import io.flexcache.admin.api.IssuedOffer;
import io.flexcache.admin.api.MirrorStatus;
import io.flexcache.admin.api.OfferRequest;
import io.flexcache.admin.api.OriginStatus;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.admin.text.Addresses;
import io.flexcache.crds.Names;
import io.flexcache.crds.OriginState;
import io.flexcache.crds.PeeringSpec;
import io.flexcache.operator.apply.OwnedObjects;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.resource.Obstacle;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Brings an origin's offers and enrolled caches in line with spec.peering. Caches enrolled by hand are left alone. */
public final class Peers {
    private static final String OFFER_PREFIX = "offer:";

    private final OwnedObjects objects;
    private final Node node;
    private final PeeringSpec spec;
    private final AdminClient admin;
    private final OriginStatus origin;

    public Peers(OwnedObjects objects, PeeringSpec spec, AdminClient admin, OriginStatus origin) {
        this.objects = objects;
        this.node = objects.node();
        this.spec = spec;
        this.admin = admin;
        this.origin = origin;
    }

    /** Where other clusters dial. */
    public Optional<String> advertisedAddress() {
        return Optional.ofNullable(spec.advertisedAddress())
                .or(() -> objects.cached(Service.class, node.peeringServiceName())
                        .map(Service::getStatus)
                        .map(status -> status.getLoadBalancer())
                        .flatMap(balancer -> balancer.getIngress().stream().findFirst())
                        .map(ingress -> Addresses.format(
                                requireNonNullElse(ingress.getHostname(), ingress.getIp()), Names.PEERING_PORT)));
    }

    /** Writes the offers that are missing, each only once, and deletes the Secrets of those no longer declared. */
    public List<OriginState.Offer> ensureOffers() {
        Set<String> declared = spec.offers().stream().map(this::secretName).collect(Collectors.toSet());
        objects.allCached(Secret.class)
                .filter(secret -> OfferSecrets.holdsOffer(secret)
                        && !declared.contains(secret.getMetadata().getName()))
                .forEach(objects::delete);
        return spec.offers().stream()
                .map(offer -> new OriginState.Offer(offer.name(), secretName(offer), ensure(offer)))
                .toList();
    }

    /** The Secret is written anew only if a constituent that has not enrolled finds nothing in it. */
    private String ensure(PeeringSpec.Offer offer) {
        List<Integer> awaited = IntStream.range(0, offer.constituents())
                .filter(constituent -> Stream.concat(
                                origin.caches().stream().map(OriginStatus.Cache::name),
                                followers().map(MirrorStatus.Follower::name))
                        .noneMatch(peerName(offer, constituent)::equals))
                .boxed()
                .toList();
        if (awaited.isEmpty()) {
            return "Used";
        }
        Secret secret = objects.find(Secret.class, secretName(offer))
                .filter(found -> awaited.stream().map(Names::offerKey).allMatch(found.getData()::containsKey))
                .orElseGet(() -> objects.ensure(Secret.class, issue(offer, awaited)));
        return OfferSecrets.hasExpired(secret) ? "Expired" : "Open";
    }

    private Stream<MirrorStatus.Follower> followers() {
        return Stream.ofNullable(origin.mirror()).flatMap(mirror -> mirror.followers().stream());
    }

    private Secret issue(PeeringSpec.Offer offer, List<Integer> constituents) {
        String address = advertisedAddress()
                .orElseThrow(
                        () -> new Obstacle(
                                "NoAddress",
                                "An offer needs the address that the far cluster dials. Set spec.peering.advertisedAddress, or make spec.peering.service a LoadBalancer."));
        long seconds = Duration.ofHours(offer.lifetimeHours()).toSeconds();
        var issued = new TreeMap<Integer, IssuedOffer>();
        for (int each : constituents) {
            var request = new OfferRequest(peerName(offer, each), address, seconds);
            issued.put(each, offer.mirror() ? admin.offerToMirror(request) : admin.offer(request));
        }
        return OfferSecrets.of(node, secretName(offer), issued);
    }

    private static String peerName(PeeringSpec.Offer offer, int constituent) {
        return OFFER_PREFIX + offer.name() + (constituent == 0 ? "" : "/" + constituent);
    }

    private String secretName(PeeringSpec.Offer offer) {
        return node.name() + "-offer-" + offer.name();
    }

    /** Cuts off each cache that the spec no longer allows. One that may hold dirty data is kept unless {@code force}. */
    public void removeUnwanted(boolean force, Consumer<OriginStatus.Cache> removed) {
        followers().filter(mirror -> !isWanted(mirror.name())).forEach(mirror -> admin.removeCache(mirror.id(), false));
        var kept = new ArrayList<String>();
        for (OriginStatus.Cache cache : origin.caches()) {
            // One that came with a backup or a promotion was allowed by another resource's spec.
            if (cache.inherited() || isWanted(cache.name())) {
                continue;
            }
            if (cache.writeDelegations() > 0 && !force) {
                kept.add(cache.name());
            } else {
                admin.removeCache(cache.id(), force);
                removed.accept(cache);
            }
        }
        if (!kept.isEmpty()) {
            throw new Obstacle(
                    "PeerHoldsWrites",
                    "Cannot remove %s, which may hold dirty data. Flush it, or annotate this origin with %s=true to lose that data."
                            .formatted(String.join(", ", kept), Names.DISCARD_ANNOTATION));
        }
    }

    private boolean isWanted(String peer) {
        if (peer.startsWith(OFFER_PREFIX)) {
            return spec.offers().stream()
                    .anyMatch(offer -> IntStream.range(0, offer.constituents())
                            .anyMatch(constituent -> peer.equals(peerName(offer, constituent))));
        }
        int slash = peer.indexOf('/');
        return slash < 0 || spec.allows(node.namespace(), peer.substring(0, slash));
    }
}
