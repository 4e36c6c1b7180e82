package io.flexcache.operator.reconcile;

import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.OriginStatus;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.crds.OriginSpec;
import io.flexcache.crds.OriginState;
import io.flexcache.operator.apply.NodePod;
import io.flexcache.operator.desired.Network;
import io.flexcache.operator.desired.Workload;
import io.flexcache.operator.peering.Peers;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.resource.Obstacle;
import io.flexcache.operator.status.Finding;
import io.flexcache.operator.status.Finding.Tone;
import io.flexcache.operator.status.OriginReport;
import io.flexcache.operator.status.ProtectionReport;
import io.flexcache.operator.status.QuotaReport;
import io.flexcache.operator.status.StatusWriter;
import java.net.HttpURLConnection;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** What is particular to an origin. */
record OriginDuties(String image) implements Duties<OriginSpec> {
    private static final String PEERS = "PeersInSync";

    @Override
    public Workload provision(Pass pass, OriginSpec spec, Replicas replicas, PersistentVolumeClaim claim) {
        pass.attempt(() -> pass.objects.ensure(
                Service.class, Network.peering(pass.node, spec.peering().service())));
        List<String> arguments = List.of("--advertise=" + Protection.advertised(pass, spec));
        return new Workload(pass.node, spec.pod(), image, arguments, null, OriginContent.attachments(pass, spec))
                .with(Protection.attachments(pass, spec));
    }

    /** One pod copies the source, whose claim may not be mountable on several machines. The others then copy that pod. */
    @Override
    public int replicas(Pass pass, OriginSpec spec) {
        return OriginContent.isFilling(pass, spec) ? 1 : spec.replicas();
    }

    @Override
    public Verdict observe(Pass pass, OriginSpec spec, AdminClient admin, boolean leaving) {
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
        Protection.observe(pass, spec, admin, origin);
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
    public List<Pod> cachePods(Pass pass, AdminClient admin) {
        return admin.originStatus().caches().stream()
                .flatMap(cache -> Node.ofPeer(cache.name()).stream())
                .flatMap(cache -> visiblePods(pass, cache).stream())
                .toList();
    }

    /** A cache may stay enrolled after its namespace has left the operator's list. */
    private static List<Pod> visiblePods(Pass pass, Node cache) {
        try {
            return NodePod.find(pass.objects.client(), cache);
        } catch (KubernetesClientException e) {
            if (e.getCode() != HttpURLConnection.HTTP_FORBIDDEN) {
                throw e;
            }
            return List.of();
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
    public Verdict observeSilence(Pass pass, OriginSpec spec, Replicas replicas) {
        pass.findings.addAll(OriginReport.unknown());
        pass.findings.add(Finding.unknown(PEERS));
        pass.findings.addAll(ProtectionReport.unknown(spec));
        if (!spec.quotas().isEmpty()) {
            pass.findings.add(Finding.unknown(QuotaReport.WITHIN));
        }
        pass.fields.setAll(OriginReport.unknownFigures());
        OriginContent.reportFilling(pass, spec);
        if (!pass.resource.state().has("volumeId")) {
            return Verdict.neverStarted(pass, replicas.places());
        }
        return Verdict.blocked(
                "NodeNotReady",
                "the origin is not ready, so whether it has caches is unknown",
                "Repair it",
                "delete it regardless");
    }

    @Override
    public Verdict forced(Pass pass, OriginSpec spec) {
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
        if (pass.resource.isMarkedForDeletion() && spec.deletionPolicy() == OriginSpec.DeletionPolicy.Delete) {
            Protection.leave(pass, spec);
        }
        return spec.deletionPolicy() == OriginSpec.DeletionPolicy.Delete
                ? Verdict.removeStorage(why)
                : Verdict.keepStorage(pass, why);
    }
}
