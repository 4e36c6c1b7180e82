package io.flexcache.operator.reconcile;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.flexcache.crds.NodeSpec;
import io.flexcache.operator.apply.DataStorage;
import io.flexcache.operator.apply.NodePod;
import io.flexcache.operator.apply.OwnedObjects;
import io.flexcache.operator.apply.Place;
import io.flexcache.operator.desired.Workload;
import io.flexcache.operator.replica.Placement;
import io.flexcache.operator.replica.Rollout;
import io.flexcache.operator.replica.Seat;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.resource.Obstacle;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** Keeps a resource's StatefulSets as they are wanted, for one pass, and lets only one ready pod restart at a time. */
final class Restarts {
    private final OwnedObjects objects;
    private final NodeSpec spec;
    private final Set<Node> outdated = new HashSet<>();
    private final Set<String> holdingUp = new TreeSet<>();
    private boolean begun;

    Restarts(OwnedObjects objects, NodeSpec spec) {
        this.objects = objects;
        this.spec = spec;
    }

    /** Only the places in {@code withClaims} can have a pod. */
    void run(Replicas replicas, Workload workload, Set<Place> withClaims) {
        var due = new HashMap<String, Runnable>();
        for (Place place : replicas.kept()) {
            if (withClaims.contains(place)) {
                Workload own = workload.at(place.node(), Placement.options(place, spec));
                ensure(place, (replicas.areReplicated() ? own.asReplica() : own).statefulSet(), due);
            }
            place.pod()
                    .filter(pod -> mustRemount(place, pod, replicas.areReplicated()))
                    .ifPresent(pod -> {
                        if (place.isReady()) {
                            due.putIfAbsent(place.name(), () -> objects.delete(pod));
                        } else {
                            objects.delete(pod);
                        }
                    });
        }
        if (due.isEmpty()) {
            return;
        }
        // A plain node that is to get replicas has no leader to wait for: it becomes the first.
        List<Seat> seats = replicas.seats().stream()
                .filter(seat -> replicas.leader().isPresent()
                        || replicas.speaker()
                                .map(place -> place.name().equals(seat.name()))
                                .orElse(true))
                .toList();
        List<String> others = unsteadyConstituents(workload.node());
        holdingUp.addAll(others);
        holdingUp.addAll(Rollout.awaited(seats));
        if (!begun && others.isEmpty()) {
            Rollout.next(seats, replicas.report().leader(), due.keySet())
                    .map(due::get)
                    .ifPresent(restart -> {
                        begun = true;
                        restart.run();
                    });
        }
    }

    private void ensure(Place place, StatefulSet wanted, Map<String, Runnable> due) {
        if (place.pod().filter(pod -> !NodePod.runs(pod, wanted)).isPresent()) {
            outdated.add(place.node());
        }
        if (place.isReady()
                && place.set()
                        .filter(set -> !NodePod.template(set).equals(NodePod.template(wanted)))
                        .isPresent()) {
            due.put(place.name(), () -> {
                // A template that Kubernetes refuses restarts nothing.
                outdated.remove(place.node());
                NodePod.ensure(objects, wanted);
                outdated.add(place.node());
            });
        } else {
            NodePod.ensure(objects, wanted);
        }
    }

    /** A deleted claim stays for as long as a pod on a machine has it. */
    private static boolean mustRemount(Place place, Pod pod, boolean replicated) {
        return place.claim()
                        .filter(claim -> DataStorage.awaitsRemount(claim, pod))
                        .isPresent()
                || (replicated && place.isLosingItsClaim() && pod.getSpec().getNodeName() != null);
    }

    /** One that is still to be filled may itself be waiting for a restart, so it holds nobody up. */
    private List<String> unsteadyConstituents(Node restarting) {
        return Place.taken(objects)
                .filter(node ->
                        node.constituent() != restarting.constituent() && node.constituent() < spec.constituents())
                .map(node -> Place.of(objects, node))
                .filter(place -> place.set().isPresent() && place.holdsData() && !place.isSteady())
                .map(Place::name)
                .toList();
    }

    /** Whether the pod is of an older template than is wanted. */
    boolean isOutdated(Place place) {
        return outdated.contains(place.node());
    }

    /** What is under way, for the condition Applied. */
    Optional<Obstacle> progress() {
        return outdated.isEmpty()
                ? Optional.empty()
                : Optional.of(new Obstacle(
                        "Restarting",
                        "The pods restart one at a time, with %d to go.%s"
                                .formatted(
                                        outdated.size(),
                                        holdingUp.isEmpty()
                                                ? ""
                                                : " Waiting for %s.".formatted(Verdict.some(List.copyOf(holdingUp))))));
    }
}
