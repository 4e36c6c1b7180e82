package io.flexcache.operator.reconcile;

import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.flexcache.admin.settings.Settings;
import io.flexcache.crds.NodeSpec;
import io.flexcache.operator.apply.DataStorage;
import io.flexcache.operator.apply.NodePod;
import io.flexcache.operator.apply.Place;
import io.flexcache.operator.desired.Spread;
import io.flexcache.operator.resource.Obstacle;
import io.flexcache.operator.status.ConstituentReport;
import io.flexcache.operator.status.Finding.Tone;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One pass over all the nodes of a resource. It drains and removes those that the spec no longer has, and adds up the rest. */
final class Constituents<S extends NodeSpec> {
    private final Pass pass;
    private final S spec;
    private final @Nullable Secret token;
    private final Restarts restarts;
    private final List<Constituent<S>> all = new ArrayList<>();
    private final List<Obstacle> progress = new ArrayList<>();

    Constituents(Pass pass, S spec, Duties<S> duties, @Nullable Settings settings, @Nullable Secret token) {
        this.pass = pass;
        this.spec = spec;
        this.token = token;
        this.restarts = new Restarts(pass.objects, spec);
        var numbers = new TreeSet<Integer>();
        IntStream.range(0, pass.resource.isMarkedForDeletion() ? 1 : spec.constituents())
                .forEach(numbers::add);
        // A retained disk may hold dirty data, so it is started and drained even if the spec has fewer.
        Stream.concat(Place.taken(pass.objects), Place.retained(pass.objects))
                .forEach(node -> numbers.add(node.constituent()));
        for (int number : numbers) {
            var each = new Constituent<>(pass.over(number), spec, duties, settings, token);
            if (number == 0 || !isRemnant(each)) {
                all.add(each);
            } else {
                remove(each);
                progress.add(new Obstacle(
                        "Scaling", "Waiting for the last objects of %s to go.".formatted(each.pass.node.podName())));
            }
        }
    }

    /** Whether it has given up its disks, and is not yet to have new ones. */
    private boolean isRemnant(Constituent<S> each) {
        return (each.isSurplus()
                        || each.replicas.places().stream()
                                .anyMatch(place -> place.set().isEmpty() && place.isLosingItsClaim()))
                && each.replicas.places().stream().allMatch(place -> {
                    var storage = new DataStorage(pass.objects, place.node());
                    return storage.current()
                                    .filter(claim -> !claim.isMarkedForDeletion())
                                    .isEmpty()
                            && storage.retained().isEmpty();
                });
    }

    /** With {@code leaving}, the whole resource is deleted and nobody uses it. */
    void converge(boolean leaving) {
        for (Constituent<S> each : all) {
            each.provision(restarts);
            // Those that stay come first. The clients of one that leaves need one of them to go to.
            boolean draining = each.isSurplus() && !pass.resource.isMarkedForDeletion();
            each.observe(leaving || (draining && isServing()), restarts);
            each.pass.firstObstacle().ifPresent(obstacle -> pass.note(named(each, obstacle)));
            each.progress().ifPresent(progress::add);
            if (draining || (!pass.resource.isMarkedForDeletion() && hasLeft(each))) {
                retire(each);
            }
        }
        releaseStrays();
        long pods = places().count();
        if (pods > 1) {
            pass.attempt(() -> pass.objects.ensure(PodDisruptionBudget.class, Spread.budget(pass.node, (int) pods)));
            restarts.progress().ifPresent(progress::add);
        } else {
            pass.objects
                    .cached(PodDisruptionBudget.class, pass.node.objectName())
                    .ifPresent(pass.objects::delete);
        }
        describe();
    }

    private Stream<Place> places() {
        return all.stream().flatMap(each -> each.replicas.kept().stream());
    }

    private boolean isServing() {
        return all.stream()
                .anyMatch(each -> !each.isSurplus() && each.notReady().isEmpty());
    }

    /** One that left just before the spec wanted it again can never serve, and makes way for a new one. */
    private boolean hasLeft(Constituent<S> each) {
        return each.pass.node.constituent() > 0
                && each.pass.cache != null
                && each.pass.cache.connection().code().equals("Left");
    }

    private void retire(Constituent<S> each) {
        Verdict verdict = each.verdict().withoutKeeping();
        if (verdict.isBlocked() && pass.resource.mayDiscardData()) {
            verdict = each.forced();
        }
        String pod = each.report().node().podName();
        if (Verdict.removesStorage(verdict.reason())) {
            remove(each);
            pass.event(Tone.NEWS, "ConstituentRemoved", "%s: %s".formatted(pod, verdict.message()));
        }
        progress.add(new Obstacle(
                verdict.isBlocked() ? verdict.reason() : "Scaling",
                "Removing %s. %s"
                        .formatted(
                                pod,
                                isServing()
                                        ? verdict.message()
                                        : "Waiting for another constituent to serve its clients.")));
    }

    private void remove(Constituent<S> each) {
        for (Place place : each.replicas.places()) {
            place.remove(pass.objects);
            place.pod().ifPresent(pass.objects::delete);
        }
        pass.objects.delete(ConfigMap.class, each.pass.node.constituentName());
        pass.objects
                .allCached(Secret.class)
                .filter(secret -> pass.node.placeOf(secret).equals(each.pass.node))
                .forEach(pass.objects::delete);
    }

    /** The pod of a removed constituent would wait for its clients, who move on only once it has hung up. */
    private void releaseStrays() {
        pass.objects
                .allCached(Pod.class)
                .filter(pod -> pod.isMarkedForDeletion()
                        && all.stream()
                                .noneMatch(each -> each.pass.node.constituent()
                                        == pass.node.placeOf(pod).constituent()))
                .forEach(pod -> NodePod.reach(pod, token).ifPresent(admin -> {
                    var _ = pass.failureOf(() -> admin.release(true));
                }));
    }

    private void describe() {
        Constituent<S> first = all.getFirst();
        pass.fields.put("readyPods", places().filter(Place::isReady).count() + "/" + places().count());
        if (all.size() == 1 && spec.constituents() == 1) {
            pass.findings.addAll(first.pass.findings);
            pass.fields.putNull("constituents").setAll(first.pass.fields);
            return;
        }
        List<ConstituentReport> reports = all.stream().map(Constituent::report).toList();
        pass.findings.addAll(ConstituentReport.findings(reports));
        // Settings are the same at all of them, so any that answers will do.
        all.reversed().forEach(each -> pass.fields.setAll(each.pass.fields));
        pass.fields.put("cacheId", reports.getFirst().cacheId()).setAll(ConstituentReport.figures(reports));
    }

    private Obstacle named(Constituent<S> each, Obstacle obstacle) {
        return all.size() == 1
                ? obstacle
                : new Obstacle(obstacle.reason(), each.pass.node.podName() + ": " + obstacle.getMessage());
    }

    /** Why none serves. */
    Optional<Obstacle> notReady() {
        return isServing() ? Optional.empty() : all.getFirst().notReady().map(why -> named(all.getFirst(), why));
    }

    /** A lone pod of an older template still answers, but whoever waits for Ready is waiting for the new one. */
    Optional<Obstacle> restart() {
        return places().count() == 1 && places().anyMatch(restarts::isOutdated)
                ? Optional.of(new Obstacle("Starting", "The pod is restarting, to take a change to its spec."))
                : Optional.empty();
    }

    /** What is under way, for the condition Applied. */
    Optional<Obstacle> progress() {
        return progress.stream().findFirst();
    }

    Verdict verdict() {
        boolean served = all.stream().anyMatch(each -> each.report().cacheId() != null);
        var verdicts = new LinkedHashMap<String, Verdict>();
        for (Constituent<S> each : all) {
            Verdict own = pass.resource.mayDiscardData() ? each.forced() : each.verdict();
            verdicts.put(each.report().node().podName(), served && all.size() > 1 ? own.withoutKeeping() : own);
        }
        return Verdict.together(verdicts);
    }
}
