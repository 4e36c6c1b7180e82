package io.flexcache.operator.reconcile;

import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.OriginStatus;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.crds.OriginSpec;
import io.flexcache.crds.OriginState;
import io.flexcache.operator.apply.NodePod;
import io.flexcache.operator.apply.OwnedObjects;
import io.flexcache.operator.desired.Network;
import io.flexcache.operator.desired.Workload;
import io.flexcache.operator.peering.Peers;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.resource.Obstacle;
import io.flexcache.operator.resource.WatchedOrigin;
import io.flexcache.operator.status.Finding;
import io.flexcache.operator.status.Finding.Tone;
import io.flexcache.operator.status.OriginReport;
import io.flexcache.operator.status.QuotaReport;
import io.flexcache.operator.status.StatusWriter;
import io.javaoperatorsdk.operator.api.reconciler.Cleaner;
import io.javaoperatorsdk.operator.api.reconciler.ControllerConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import io.micrometer.core.instrument.MeterRegistry;
import java.net.HttpURLConnection;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reconciles a FlexCacheOrigin. */
@ControllerConfiguration(name = "origins")
public final class OriginReconciler extends NodeReconciler<WatchedOrigin, OriginSpec>
        implements Reconciler<WatchedOrigin>, Cleaner<WatchedOrigin> {
    private static final String PEERS = "PeersInSync";

    private final String image;

    public OriginReconciler(String image, MeterRegistry registry) {
        super(OriginSpec.class, Role.ORIGIN, registry);
        this.image = image;
    }

    @Override
    public List<EventSource<?, WatchedOrigin>> prepareEventSources(EventSourceContext<WatchedOrigin> context) {
        return OwnedObjects.watches(Role.ORIGIN, WatchedOrigin.class, context);
    }

    @Override
    void provision(Pass pass, OriginSpec spec, PersistentVolumeClaim claim) {
        pass.attempt(() -> pass.objects.ensure(
                Service.class, Network.peering(pass.node, spec.peering().service())));
        List<String> arguments = List.of("--advertise=" + pass.node.peeringAddress());
        pass.run(
                new Workload(pass.node, spec.pod(), image, arguments, null, OriginContent.attachments(pass, spec)),
                spec);
    }

    @Override
    Verdict observe(Pass pass, OriginSpec spec, AdminClient admin, boolean leaving) {
        OriginStatus origin = admin.originStatus();
        OriginContent.observe(pass, spec, origin);
        var peers = new Peers(pass.objects, spec.peering(), admin, origin);
        var offers = new ArrayList<OriginState.Offer>();
        Optional<Obstacle> removal = pass.failureOf(() -> peers.removeUnwanted(
                pass.resource.mayDiscardData(),
                cache -> StatusWriter.event(
                        pass.objects.client(),
                        pass.resource,
                        Tone.WARNING,
                        "PeerRemoved",
                        "The cache %s is cut off, and %d write delegations are revoked."
                                .formatted(cache.name(), cache.writeDelegations()))));
        Optional<Obstacle> offering = pass.failureOf(() -> offers.addAll(peers.ensureOffers()));

        pass.findings.addAll(OriginReport.findings(pass.node, origin));
        observeQuotas(pass, spec, admin);
        pass.findings.add(removal.or(() -> offering)
                .or(() -> expiry(offers))
                .map(obstacle -> Finding.failing(PEERS, obstacle))
                .orElse(Finding.of(
                        PEERS, true, "InSync", "Offers and caches are as spec.peering asks.", Tone.ROUTINE)));
        pass.fields.setAll(OriginReport.figures(origin));
        pass.fields.put("advertisedAddress", peers.advertisedAddress().orElse(""));
        pass.fields.set("offers", AdminJson.MAPPER.valueToTree(offers));
        return origin.caches().isEmpty()
                ? byPolicy(pass, spec, "The origin has no caches.")
                : hasCaches(origin.caches().stream()
                        .map(OriginStatus.Cache::name)
                        .sorted()
                        .toList());
    }

    @Override
    List<Pod> cachePods(Pass pass, AdminClient admin) {
        return admin.originStatus().caches().stream()
                .flatMap(cache -> Node.ofPeer(cache.name()).stream())
                .flatMap(cache -> visiblePod(pass, cache).stream())
                .toList();
    }

    /** A cache may stay enrolled after its namespace has left the operator's list. */
    private static Optional<Pod> visiblePod(Pass pass, Node cache) {
        try {
            return NodePod.find(pass.objects.client(), cache);
        } catch (KubernetesClientException e) {
            if (e.getCode() != HttpURLConnection.HTTP_FORBIDDEN) {
                throw e;
            }
            return Optional.empty();
        }
    }

    /** A node that is too old for quotas is not asked about them unless the spec has some. */
    private static void observeQuotas(Pass pass, OriginSpec spec, AdminClient admin) {
        if (!spec.quotas().isEmpty()) {
            pass.attemptFor(admin::quotas).ifPresent(usages -> {
                pass.findings.add(QuotaReport.finding(usages));
                pass.fields.set("quotas", AdminJson.MAPPER.valueToTree(QuotaReport.figures(usages)));
            });
        } else if (pass.resource.state().has("quotas")) {
            pass.fields.putArray("quotas");
        }
    }

    private static Optional<Obstacle> expiry(List<OriginState.Offer> offers) {
        return offers.stream()
                .filter(offer -> offer.state().equals("Expired"))
                .findFirst()
                .map(offer -> new Obstacle(
                        "OfferExpired",
                        "The offer \"%s\" expired unused. Delete the Secret \"%s\" to get a new one."
                                .formatted(offer.name(), offer.secretName())));
    }

    @Override
    Verdict observeSilence(Pass pass, OriginSpec spec) {
        pass.findings.addAll(OriginReport.unknown());
        pass.findings.add(Finding.unknown(PEERS));
        if (!spec.quotas().isEmpty()) {
            pass.findings.add(Finding.unknown(QuotaReport.WITHIN));
        }
        pass.fields.setAll(OriginReport.unknownFigures());
        OriginContent.reportFilling(pass, spec);
        if (!pass.resource.state().has("volumeId")) {
            return Verdict.neverStarted(pass);
        }
        return Verdict.blocked(
                "NodeNotReady",
                "the origin is not ready, so whether it has caches is unknown",
                "Repair it",
                "delete it regardless");
    }

    @Override
    Verdict forced(Pass pass, OriginSpec spec) {
        return byPolicy(pass, spec, "The deletion was forced.");
    }

    private static Verdict hasCaches(List<String> names) {
        return Verdict.blocked(
                "HasCaches",
                "the origin has the caches " + Verdict.some(names),
                "Delete them first",
                "strand whatever they have not flushed");
    }

    private static Verdict byPolicy(Pass pass, OriginSpec spec, String why) {
        return spec.deletionPolicy() == OriginSpec.DeletionPolicy.Delete
                ? Verdict.removeStorage(why)
                : Verdict.keepStorage(pass.node, why);
    }
}
