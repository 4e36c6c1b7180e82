package io.flexcache.operator.reconcile;

import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.CacheStatus;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.admin.text.Sizes;
import io.flexcache.crds.OriginReference;
import io.flexcache.crds.VolumeSpec;
import io.flexcache.operator.apply.DataStorage;
import io.flexcache.operator.apply.Place;
import io.flexcache.operator.desired.Workload;
import io.flexcache.operator.peering.Enrolment;
import io.flexcache.operator.resource.Obstacle;
import io.flexcache.operator.status.CacheReport;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** What is particular to a cache. */
record CacheDuties(String image) implements Duties<VolumeSpec> {
    @Override
    public Workload provision(Pass pass, VolumeSpec spec, Replicas replicas, PersistentVolumeClaim claim) {
        var enrolment = new Enrolment(pass.objects, pass.node, spec.origin());
        List<Place> places = replicas.places();
        boolean running = places.stream().anyMatch(place -> place.set().isPresent());
        boolean enrolled = places.stream().anyMatch(Place::isReady)
                || (pass.recordedId().isPresent()
                        && places.stream()
                                .noneMatch(
                                        place -> pass.diagnosis(place).reason().startsWith("Offer")));
        Runnable offer = () -> enrolment.ensureOffer(replicas.areReplicated() ? null : claim, enrolled);
        if (running || new DataStorage(pass.objects, pass.node).isAdopted(claim)) {
            // The folder may be enrolled already, and dirty, so the lack of an offer must not keep it from running.
            pass.attempt(offer);
        } else {
            offer.run();
        }
        List<String> arguments = spec.origin().address() == null
                ? List.of()
                : List.of("--origin=" + spec.origin().address());
        return new Workload(pass.node, spec.pod(), image, arguments, enrolment.secretName());
    }

    @Override
    public Verdict observe(Pass pass, VolumeSpec spec, AdminClient admin, boolean leaving) {
        CacheStatus cache = admin.cacheStatus();
        pass.cache = cache;
        if (leaving && cache.setAsideFiles() == 0) {
            if (pass.resource.isMarkedForDeletion()) {
                pass.consumerClaim.remove();
            }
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
    public List<Pod> cachePods(Pass pass, AdminClient admin) {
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
            return Verdict.salvaged("the pod's folder " + cache.salvagedTo());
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
    public Verdict observeSilence(Pass pass, VolumeSpec spec, Replicas replicas) {
        pass.findings.addAll(CacheReport.unknown());
        pass.fields.setAll(CacheReport.unknownFigures());
        if (pass.recordedId().isEmpty()) {
            boolean unenrolled = pass.node.constituent() > 0
                    && replicas.places().stream().allMatch(place -> isUnenrolled(pass, place));
            return unenrolled
                    ? Verdict.removeStorage("The constituent never enrolled.")
                    : Verdict.neverStarted(pass, replicas.places());
        }
        return Verdict.blocked(
                "NodeNotReady",
                "the cache is not ready, so it cannot drain, and how much is dirty is unknown",
                "Repair it",
                "lose what is dirty");
    }

    /** Whether its own disk has never had a pod, or that pod says that it lacks an offer. */
    private static boolean isUnenrolled(Pass pass, Place place) {
        return place.claim()
                        .filter(new DataStorage(pass.objects, place.node())::isAdopted)
                        .isEmpty()
                && (place.set().isEmpty() || pass.diagnosis(place).reason().startsWith("Offer"));
    }

    @Override
    public Verdict forced(Pass pass, VolumeSpec spec) {
        String cacheId = pass.recordedId().orElse("");
        Optional<Obstacle> failure =
                pass.failureOf(() -> new Enrolment(pass.objects, pass.node, spec.origin()).forgetAtOrigin(cacheId));
        return Verdict.removeStorage(
                "The deletion was forced%s. If the origin still lists the cache %s, remove it there with kubectl flexcache remove-cache --force."
                        .formatted(
                                failure.map(obstacle -> " (" + obstacle.getMessage() + ")")
                                        .orElse(""),
                                cacheId));
    }
}
