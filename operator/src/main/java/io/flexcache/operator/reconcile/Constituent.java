package io.flexcache.operator.reconcile;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Secret;
import io.flexcache.admin.api.NodeInfo;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.admin.settings.Settings;
import io.flexcache.crds.NodeSpec;
import io.flexcache.operator.apply.NodePod;
import io.flexcache.operator.apply.Place;
import io.flexcache.operator.resource.Obstacle;
import io.flexcache.operator.status.ConstituentReport;
import io.flexcache.operator.status.Finding;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One pass over one node of a resource: gives it its disks and pods, and finds out how it is. An origin has one such node. */
final class Constituent<S extends NodeSpec> {
    final Pass pass;
    final Replicas replicas;

    private final S spec;
    private final Duties<S> duties;
    private final LiveSettings settings;
    private Optional<Long> size = Optional.empty();
    private Optional<Obstacle> progress = Optional.empty();
    private @Nullable Obstacle notReady;
    private @Nullable Verdict verdict;

    /** {@code settings} is null when the spec has got them wrong. */
    Constituent(Pass pass, S spec, Duties<S> duties, @Nullable Settings settings, @Nullable Secret token) {
        this.pass = pass;
        this.spec = spec;
        this.duties = duties;
        this.replicas = new Replicas(pass, spec, token);
        this.settings = new LiveSettings(pass, settings, replicas.speaker().flatMap(Place::pod));
    }

    /** Whether the spec no longer has it. */
    boolean isSurplus() {
        return pass.node.constituent() >= spec.constituents();
    }

    void provision(Restarts restarts) {
        if (!pass.resource.isMarkedForDeletion() && !isSurplus()) {
            pass.attempt(() -> progress = new Scaling(pass, spec, replicas).step(duties.replicas(pass, spec)));
        }
        pass.attempt(() -> {
            replicas.ensureLinks();
            var disks = new Disks(pass, spec, replicas);
            Map<Place, PersistentVolumeClaim> claims = disks.ensure();
            size = disks.usableBytes(claims);
            Optional<PersistentVolumeClaim> any = claims.values().stream()
                    .findFirst()
                    .or(() -> replicas.leader().flatMap(Place::claim));
            if (any.isPresent()) {
                size.ifPresent(bytes -> settings.ensureAtStart(bytes, spec.pod().image() != null, replicas));
                restarts.run(
                        replicas,
                        pass.complete(duties.provision(pass, spec, replicas, any.get()), spec),
                        claims.keySet());
                disks.grow(claims);
            }
        });
    }

    /** With {@code leaving}, a cache that is not stopping begins to leave its origin. */
    void observe(boolean leaving, Restarts restarts) {
        Optional<Place> speaker = replicas.speaker();
        Optional<AdminClient> admin = speaker.filter(
                        place -> place.pod().filter(NodePod::isServing).isPresent())
                .flatMap(replicas::reach);
        if (speaker.isEmpty()) {
            notReady = namespaceDeleted()
                    .or(() -> pass.firstObstacle()
                            .filter(why -> why.reason().equals("DisksLost")
                                    || replicas.places().stream()
                                            .allMatch(place -> place.pod().isEmpty())))
                    .orElseGet(replicas.report()::withoutLeader);
        } else if (admin.isEmpty()) {
            notReady = speaker.get().pod().isEmpty()
                    ? namespaceDeleted().or(pass::firstObstacle).orElseGet(() -> pass.diagnosis(speaker.get()))
                    : pass.diagnosis(speaker.get());
        } else {
            ask(speaker.get(), admin.get(), leaving);
        }
        boolean answered = verdict != null;
        releaseReplicas(answered ? speaker : Optional.empty());
        Encryption.report(pass, spec.storage(), answered);
        Identity.report(
                pass, spec, answered && speaker.filter(restarts::isOutdated).isEmpty() ? admin.orElseThrow() : null);
        if (!answered) {
            verdict = duties.observeSilence(pass, spec, replicas);
        }
        replicas.describe();
    }

    private void ask(Place place, AdminClient admin, boolean leaving) {
        Pod pod = place.pod().orElseThrow();
        Optional<Obstacle> failure = pass.failureOf(() -> {
            NodeInfo info = admin.node();
            // A kubelet that shuts down or evicts sends the signal without deleting the pod.
            if (pod.isMarkedForDeletion() || info.stopping() != null) {
                notReady = attend(pod, admin, duties.cachePods(pass, admin), requireNonNullElse(info.stopping(), ""));
            } else {
                settings.ensureInEffect(admin, info, size);
            }
            verdict = duties.observe(pass, spec, admin, leaving && notReady == null);
            if (Verdict.removesStorage(verdict.reason())) {
                replicas.places()
                        .forEach(each -> replicas.salvagedAt(each)
                                .ifPresent(folder -> verdict =
                                        Verdict.salvaged("the folder %s of %s".formatted(folder, each.name()))));
            }
        });
        if (notReady == null) {
            // A node that has just exited does not answer, and that is no fault.
            notReady = pod.isMarkedForDeletion() ? pass.diagnosis(place) : failure.orElse(null);
        }
    }

    /** A replica that does not lead may be stopping too, and may have been the leader a moment ago. */
    private void releaseReplicas(Optional<Place> attended) {
        for (Place place : replicas.places()) {
            if (Replicas.runsAsReplica(place) && !attended.equals(Optional.of(place))) {
                place.pod()
                        .filter(Pod::isMarkedForDeletion)
                        .ifPresent(pod -> replicas.reach(place).ifPresent(admin -> {
                            var _ = pass.failureOf(() -> attend(pod, admin, List.of(), ""));
                        }));
            }
        }
    }

    private Optional<Obstacle> namespaceDeleted() {
        return pass.isGoing(pass.node.namespace())
                ? Optional.of(new Obstacle(
                        "NamespaceDeleted", "The namespace is being deleted. The node's volume is retained."))
                : Optional.empty();
    }

    /** Lets a stopping node go once no pod that leaves with it needs it, and says what it waits for. */
    private Obstacle attend(Pod pod, AdminClient admin, List<Pod> caches, String doing) {
        var stop = new Stop(pod, pass::isGoing, Instant.now());
        List<String> awaited = stop.awaited(Stream.concat(pass.consumerClaim.consumers().stream(), caches.stream())
                .toList());
        if (awaited.isEmpty()) {
            admin.release(stop.comesBackSoon());
        }
        String staying = awaited.isEmpty() ? "" : ", and stays up for %s".formatted(Verdict.some(awaited));
        return new Obstacle(
                Finding.STOPPING,
                "The pod is stopping%s. %s".formatted(staying, doing).strip());
    }

    /** What is under way among its replicas. */
    Optional<Obstacle> progress() {
        return progress;
    }

    Optional<Obstacle> notReady() {
        return Optional.ofNullable(notReady);
    }

    /** Whether it could go now, and with or without its disks. */
    Verdict verdict() {
        return requireNonNull(verdict);
    }

    Verdict forced() {
        return duties.forced(pass, spec);
    }

    ConstituentReport report() {
        return new ConstituentReport(
                replicas.speaker().map(Place::node).orElse(pass.node),
                notReady,
                isSurplus(),
                pass.cache != null ? pass.cache.id() : pass.recordedId().orElse(null),
                pass.cache,
                pass.findings);
    }
}
