package io.flexcache.operator.reconcile;

import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.CacheStatus;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.admin.text.Sizes;
import io.flexcache.crds.OriginReference;
import io.flexcache.crds.VolumeSpec;
import io.flexcache.operator.apply.NodePod;
import io.flexcache.operator.apply.OwnedObjects;
import io.flexcache.operator.desired.Workload;
import io.flexcache.operator.peering.Enrolment;
import io.flexcache.operator.resource.Obstacle;
import io.flexcache.operator.resource.WatchedVolume;
import io.flexcache.operator.status.CacheReport;
import io.javaoperatorsdk.operator.api.reconciler.Cleaner;
import io.javaoperatorsdk.operator.api.reconciler.ControllerConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Reconciles a FlexCacheVolume. */
@ControllerConfiguration(name = "volumes")
public final class VolumeReconciler extends NodeReconciler<WatchedVolume, VolumeSpec>
        implements Reconciler<WatchedVolume>, Cleaner<WatchedVolume> {
    private final String image;

    public VolumeReconciler(String image, MeterRegistry registry) {
        super(VolumeSpec.class, Role.CACHE, registry);
        this.image = image;
    }

    @Override
    public List<EventSource<?, WatchedVolume>> prepareEventSources(EventSourceContext<WatchedVolume> context) {
        return OwnedObjects.watches(Role.CACHE, WatchedVolume.class, context);
    }

    @Override
    void provision(Pass pass, VolumeSpec spec, PersistentVolumeClaim claim) {
        var enrolment = new Enrolment(pass.objects, spec.origin());
        boolean running =
                pass.objects.cached(StatefulSet.class, pass.node.objectName()).isPresent();
        boolean enrolled = pass.pod().filter(NodePod::isReady).isPresent()
                || (pass.resource.state().has("cacheId")
                        && !pass.diagnosis().reason().startsWith("Offer"));
        Runnable offer = () -> enrolment.ensureOffer(claim, enrolled);
        if (running || pass.storage.isAdopted(claim)) {
            // The folder may be enrolled already, and dirty, so the lack of an offer must not keep it from running.
            pass.attempt(offer);
        } else {
            offer.run();
        }
        List<String> arguments = spec.origin().address() == null
                ? List.of()
                : List.of("--origin=" + spec.origin().address());
        pass.run(new Workload(pass.node, spec.pod(), image, arguments, enrolment.secretName()), spec);
    }

    @Override
    Verdict observe(Pass pass, VolumeSpec spec, AdminClient admin, boolean leaving) {
        CacheStatus cache = admin.cacheStatus();
        if (leaving && cache.setAsideFiles() == 0) {
            pass.consumerClaim.remove();
            pass.attempt(admin::leave);
        }
        pass.findings.addAll(CacheReport.findings(pass.node, cache));
        pass.fields.setAll(CacheReport.figures(cache));
        if (cache.originSettings() != null) {
            pass.fields.set(
                    "originSettings",
                    AdminJson.MAPPER.valueToTree(cache.originSettings().describe()));
        }
        return verdict(cache, spec.origin());
    }

    @Override
    List<Pod> cachePods(Pass pass, AdminClient admin) {
        return List.of();
    }

    static Verdict verdict(CacheStatus cache, OriginReference origin) {
        boolean clean = cache.dirtyBytes() == 0 && cache.dirtyChanges() == 0;
        String name = origin.name() == null ? "the origin" : "origin \"" + origin.name() + "\"";
        String stake = "%s in %d changes have not reached %s"
                .formatted(Sizes.format(cache.dirtyBytes()), cache.dirtyChanges(), name);
        if (cache.setAsideFiles() > 0) {
            return Verdict.blocked(
                    "FilesSetAside",
                    "a revoke left %d files aside".formatted(cache.setAsideFiles()),
                    "Run kubectl flexcache salvage and copy them out",
                    "lose them");
        }
        if (cache.salvagedTo() != null) {
            return Verdict.blocked(
                    "FilesSetAside",
                    "salvaged files are still in the pod's folder " + cache.salvagedTo(),
                    "Copy them out and empty that folder",
                    "lose them");
        }
        if (clean && Set.of("Left", "Refused").contains(cache.connection().code())) {
            return Verdict.removeStorage("The cache has nothing dirty, and is no longer its origin's.");
        }
        if (cache.connected()) {
            return new Verdict("Draining", "Leaving the origin: " + stake + " yet.");
        }
        String link = " (" + cache.connection().message() + ")";
        return clean
                ? Verdict.blocked(
                        "OriginUnreachable",
                        "nothing is dirty, but the cache has yet to give back its delegations and leave " + name + link,
                        "Restore the link",
                        "go without leaving")
                : Verdict.blocked("DirtyData", stake + link, "Restore the link", "lose them");
    }

    @Override
    Verdict observeSilence(Pass pass, VolumeSpec spec) {
        pass.findings.addAll(CacheReport.unknown());
        pass.fields.setAll(CacheReport.unknownFigures());
        if (!pass.resource.state().has("cacheId")) {
            return Verdict.neverStarted(pass);
        }
        return Verdict.blocked(
                "NodeNotReady",
                "the cache is not ready, so it cannot drain, and how much is dirty is unknown",
                "Repair it",
                "lose what is dirty");
    }

    @Override
    Verdict forced(Pass pass, VolumeSpec spec) {
        String cacheId = pass.resource.state().path("cacheId").asText();
        Optional<Obstacle> failure =
                pass.failureOf(() -> new Enrolment(pass.objects, spec.origin()).forgetAtOrigin(cacheId));
        return Verdict.removeStorage(
                "The deletion was forced%s. If the origin still lists the cache %s, remove it there with kubectl flexcache remove-cache --force."
                        .formatted(
                                failure.map(obstacle -> " (" + obstacle.getMessage() + ")")
                                        .orElse(""),
                                cacheId));
    }
}
