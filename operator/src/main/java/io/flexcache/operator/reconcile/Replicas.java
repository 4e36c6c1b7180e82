package io.flexcache.operator.reconcile;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Service;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.ReplicaStatus;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.crds.NodeSpec;
import io.flexcache.operator.apply.DataStorage;
import io.flexcache.operator.apply.NodePod;
import io.flexcache.operator.apply.Place;
import io.flexcache.operator.desired.Network;
import io.flexcache.operator.desired.Workload;
import io.flexcache.operator.replica.Placement;
import io.flexcache.operator.replica.ReplicaReport;
import io.flexcache.operator.replica.Seat;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.status.Finding;
import io.flexcache.operator.status.Finding.Tone;
import io.flexcache.volume.UserError;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The pods that keep one node, and their leader, for the length of one pass. Most nodes have one pod. */
final class Replicas {
    /** Five replicas and one more during a move leave room to spare below this. */
    private static final int NUMBERS = 16;

    private final Pass pass;
    private final NodeSpec spec;
    private final @Nullable Secret token;
    private final List<Place> places = new ArrayList<>();
    private final Set<Node> added = new HashSet<>();
    private final ReplicaReport report;
    private @Nullable Place discarded;

    Replicas(Pass pass, NodeSpec spec, @Nullable Secret token) {
        this.pass = pass;
        this.spec = spec;
        this.token = token;
        List<Node> taken = own(Place.taken(pass.objects)).toList();
        boolean adopting = taken.isEmpty() || pass.recordedId().isEmpty();
        include(taken.stream());
        if (adopting
                && (spec.storage().volumeName() == null
                        || pass.recordedId().isPresent()
                        || pass.node.constituent() > 0)) {
            include(own(Place.retained(pass.objects)));
        }
        if (places.isEmpty()) {
            include(Stream.of(pass.node));
        }
        ReplicaStatus view = survey();
        if (view != null) {
            // A member whose objects were all deleted still has its vote.
            include(numbers()
                    .filter(node -> view.replicas().stream()
                            .anyMatch(each -> each.member() && each.name().equals(node.podName()))));
        }
        report = new ReplicaReport(places, view, pass::diagnosis, Instant.now());
    }

    private Stream<Node> own(Stream<Node> nodes) {
        return nodes.filter(node -> node.constituent() == pass.node.constituent());
    }

    private Stream<Node> numbers() {
        return IntStream.range(0, NUMBERS).mapToObj(pass.node::withReplica);
    }

    private void include(Stream<Node> nodes) {
        nodes.toList().stream()
                .filter(node -> places.stream().noneMatch(place -> place.node().equals(node)))
                .forEach(node -> places.add(Place.of(pass.objects, node)));
        places.sort(Comparator.comparing(place -> place.node().replica()));
    }

    /** Asks the last leader first, then whichever a replica names. Only the leader knows how far behind the others are. */
    private @Nullable ReplicaStatus survey() {
        var unasked =
                new ArrayList<>(places.stream().filter(Replicas::runsAsReplica).toList());
        String hint = pass.resource.state().path("leader").asText();
        ReplicaStatus best = null;
        while (!unasked.isEmpty()) {
            String likely = hint;
            Place next = Collections.min(
                    unasked,
                    Comparator.comparing((Place place) -> !place.isReady())
                            .thenComparing(place -> !place.name().equals(likely)));
            unasked.remove(next);
            ReplicaStatus view = ask(next);
            if (view != null && view.role().equals(ReplicaStatus.LEADER)) {
                return view;
            }
            if (view != null) {
                best = requireNonNullElse(best, view);
                hint = requireNonNullElse(view.leader(), hint);
            }
        }
        return best;
    }

    private @Nullable ReplicaStatus ask(Place place) {
        try {
            return reach(place).flatMap(AdminClient::replicaStatus).orElse(null);
        } catch (UserError _) {
            return null;
        }
    }

    /** A folder of that pod which still has salvaged files, if it answers. They are on its disk alone. */
    Optional<String> salvagedAt(Place place) {
        return Optional.of(place)
                .filter(_ -> pass.node.role() == Role.CACHE && runsAsReplica(place))
                .map(this::ask)
                .map(ReplicaStatus::salvagedTo);
    }

    Place named(String name) {
        return places.stream()
                .filter(place -> place.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    Optional<AdminClient> reach(Place place) {
        return place.pod().flatMap(pod -> NodePod.reach(pod, token));
    }

    static boolean runsAsReplica(Place place) {
        return place.pod().filter(pod -> Workload.isReplica(pod.getSpec())).isPresent();
    }

    List<Place> places() {
        return places;
    }

    /** Those that are to have a claim and a pod. */
    List<Place> kept() {
        return places.stream().filter(place -> !place.equals(discarded)).toList();
    }

    boolean isNew(Place place) {
        return added.contains(place.node());
    }

    ReplicaReport report() {
        return report;
    }

    Optional<Place> leader() {
        return places.stream()
                .filter(place -> place.name().equals(report.leader()))
                .findFirst();
    }

    /** The last replica becomes a plain node again only once it has said that it is the only member. */
    boolean areReplicated() {
        return places.size() > 1 || (places.getFirst().isReplica() && leader().isEmpty());
    }

    /** The pod that speaks for the node: its leader, or one that is no replica. */
    Optional<Place> speaker() {
        return leader().or(() -> places.stream()
                .filter(place -> !runsAsReplica(place) && (place.pod().isPresent() || !areReplicated()))
                .findFirst());
    }

    List<Seat> seats() {
        return places.stream()
                .map(place -> new Seat(
                        place.name(),
                        leader().isPresent() ? report.stateOf(place) : null,
                        place.isSteady(),
                        Placement.isMisplaced(place, spec),
                        mayHaveData(place)))
                .toList();
    }

    private boolean mayHaveData(Place place) {
        boolean unscheduled =
                place.pod().filter(pod -> pod.getSpec().getNodeName() != null).isEmpty();
        return place.claim()
                .map(claim -> (DataStorage.isBound(claim) || claim.getSpec().getVolumeName() != null)
                        && (!unscheduled || new DataStorage(pass.objects, place.node()).isAdopted(claim)))
                .orElse(true);
    }

    /** Gives that many unused places a seat. */
    List<Node> add(int count) {
        // A move does not take the number that it has just dropped, whose old address DNS may still give out.
        boolean moving = seats().stream().anyMatch(Seat::misplaced);
        int highest = places.getLast().node().replica();
        List<Node> free = numbers()
                .filter(node -> places.stream().noneMatch(place -> place.node().equals(node)))
                .filter(node -> !Place.of(pass.objects, node).isLosingItsClaim())
                .sorted(Comparator.comparing(node -> moving && node.replica() < highest))
                .limit(count)
                .toList();
        added.addAll(free);
        include(free.stream());
        return free;
    }

    /** Nothing of it is made again in this pass. */
    void discard(Place place) {
        discarded = place;
    }

    /** Makes what replicas need to find and trust each other, or takes that away from a node that is plain again. */
    void ensureLinks() {
        if (areReplicated()) {
            NodePod.ensureReplicaSecret(pass.objects);
            kept().forEach(place -> pass.objects.ensure(Service.class, Network.forReplica(place.node())));
        } else if (!runsAsReplica(places.getFirst())) {
            pass.objects
                    .cached(Service.class, places.getFirst().node().replicaServiceName())
                    .ifPresent(pass.objects::delete);
        }
    }

    /** Adds the fields and the condition Redundant. */
    void describe() {
        String leader = areReplicated() ? report.leader() : null;
        pass.fields.put("pod", speaker().orElse(places.getFirst()).name());
        if (areReplicated()) {
            pass.fields.set("replicas", AdminJson.MAPPER.valueToTree(report.states()));
        } else {
            pass.fields.putNull("replicas");
        }
        pass.fields.put("leader", leader);
        if (leader != null
                && pass.node.constituent() == 0
                && !leader.equals(pass.resource.state().path("leader").asText())) {
            pass.news.add(Finding.of("", true, "LeaderChanged", "The replica %s leads.".formatted(leader), Tone.NEWS));
        }
        if (spec.replicas() > 1) {
            pass.findings.add(report.redundancy(spec.replicas()));
        }
    }
}
