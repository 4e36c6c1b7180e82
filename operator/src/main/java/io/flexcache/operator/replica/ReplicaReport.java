package io.flexcache.operator.replica;

import io.flexcache.admin.api.ReplicaStatus;
import io.flexcache.admin.text.Counts;
import io.flexcache.crds.ReplicaState;
import io.flexcache.operator.apply.Place;
import io.flexcache.operator.resource.Obstacle;
import io.flexcache.operator.status.Finding;
import io.flexcache.operator.status.Finding.Tone;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What the replicas' states mean for their resource.
 *
 * @param view the leader's, or failing that any replica's
 * @param diagnosis why a pod is not ready
 */
public record ReplicaReport(
        List<Place> places, @Nullable ReplicaStatus view, Function<Place, Obstacle> diagnosis, Instant now) {
    public static final String REDUNDANT = "Redundant";

    private static final String UNREACHABLE = "Unreachable";
    private static final String STARTING = "Starting";

    /** A new pod that has not joined by now is no longer just starting. */
    private static final Duration START = Duration.ofMinutes(2);

    public @Nullable String leader() {
        return view != null && view.role().equals(ReplicaStatus.LEADER) ? view.name() : null;
    }

    public ReplicaStatus.@Nullable Replica stateOf(Place place) {
        return view == null
                ? null
                : view.replicas().stream()
                        .filter(each -> each.name().equals(place.name()))
                        .findFirst()
                        .orElse(null);
    }

    public List<ReplicaState> states() {
        return places.stream().map(this::describe).toList();
    }

    private ReplicaState describe(Place place) {
        ReplicaStatus.Replica state = stateOf(place);
        String machine = machine(place).orElse(null);
        return state == null || state.state().equals(UNREACHABLE)
                ? new ReplicaState(
                        place.name(),
                        machine,
                        UNREACHABLE,
                        state == null ? "No replica has heard from it." : state.message(),
                        null,
                        null)
                : new ReplicaState(
                        place.name(), machine, state.state(), state.message(), state.lagEntries(), state.lagSeconds());
    }

    private static Optional<String> machine(Place place) {
        return place.pod().map(pod -> pod.getSpec().getNodeName());
    }

    /** Why nobody serves. A pod's own trouble says more than the lack of a leader that follows from it. */
    public Obstacle withoutLeader() {
        List<Place> down = places.stream().filter(place -> !place.isReady()).toList();
        for (Place place : down) {
            Obstacle why = diagnosis.apply(place);
            if (!Set.of(STARTING, Finding.STOPPING).contains(why.reason())) {
                return new Obstacle(why.reason(), "No replica leads. %s: %s".formatted(place.name(), why.getMessage()));
            }
        }
        return down.isEmpty() || down.stream().anyMatch(this::isRestarting)
                ? new Obstacle(STARTING, "Waiting for the replicas to choose a leader.")
                : new Obstacle(
                        "NoLeader",
                        "No replica leads, since too few are in step; see status.replicas. Bring the others back. If they are gone for good: kubectl flexcache replica force %s -n %s --pod POD"
                                .formatted(
                                        down.getFirst().node().name(),
                                        down.getFirst().node().namespace()));
    }

    public Finding redundancy(int wanted) {
        if (leader() == null) {
            return Finding.of(REDUNDANT, false, "NoLeader", "No replica leads; see the condition Ready.", Tone.ROUTINE);
        }
        List<Place> inStep = places.stream().filter(this::isInStep).toList();
        if (inStep.size() < wanted) {
            List<Finding> troubles = places.stream()
                    .filter(place -> !isInStep(place))
                    .map(this::trouble)
                    .toList();
            return troubles.stream()
                    .min(Comparator.comparing(Finding::tone))
                    .map(worst -> Finding.of(
                            REDUNDANT,
                            false,
                            worst.reason(),
                            "%d of %d replicas are in step. %s".formatted(inStep.size(), wanted, worst.message()),
                            worst.tone()))
                    .orElse(Finding.of(REDUNDANT, false, STARTING, "Replicas are yet to be added.", Tone.NEWS));
        }
        long machines = inStep.stream()
                .flatMap(place -> machine(place).stream())
                .distinct()
                .count();
        return machines < wanted
                ? Finding.of(
                        REDUNDANT,
                        true,
                        "SharedMachine",
                        "%d replicas are in step, but on only %s. Add machines, and delete the claim of one that shares to move it."
                                .formatted(inStep.size(), Counts.of(machines, "machine")),
                        Tone.WARNING)
                : Finding.of(REDUNDANT, true, "InStep", "%d replicas are in step.".formatted(inStep.size()), Tone.NEWS);
    }

    private boolean isInStep(Place place) {
        ReplicaStatus.Replica state = stateOf(place);
        return state != null && state.inStep() && place.isReady() && place.holdsData();
    }

    private Finding trouble(Place place) {
        ReplicaState state = describe(place);
        return switch (state.state()) {
            case "Rebuilding" -> trouble(place, "Rebuilding", state.message(), Tone.NEWS);
            case "Lagging" ->
                trouble(place, "Lagging", state.message(), isRestarting(place) ? Tone.NEWS : Tone.WARNING);
            case "Fenced" ->
                trouble(
                        place,
                        "Fenced",
                        "%s To rebuild it, delete the claim \"%s\"."
                                .formatted(state.message(), place.node().dataClaimName()),
                        Tone.WARNING);
            default -> absence(place, state);
        };
    }

    private Finding absence(Place place, ReplicaState state) {
        if (place.isLosingItsClaim()) {
            return trouble(place, "ClaimDeleted", "Its claim is being deleted, and will be made anew.", Tone.WARNING);
        }
        Obstacle why = place.isReady() ? new Obstacle(STARTING, state.message()) : diagnosis.apply(place);
        if (!Set.of(STARTING, Finding.STOPPING).contains(why.reason())) {
            return trouble(place, "ReplicaLost", String.valueOf(why.getMessage()), Tone.WARNING);
        }
        return isRestarting(place) || !state.state().equals(UNREACHABLE)
                ? trouble(place, STARTING, String.valueOf(why.getMessage()), Tone.NEWS)
                : trouble(place, "ReplicaLost", state.message(), Tone.WARNING);
    }

    private static Finding trouble(Place place, String reason, String message, Tone tone) {
        return Finding.of(REDUNDANT, false, reason, place.name() + ": " + message, tone);
    }

    private boolean isRestarting(Place place) {
        return place.pod()
                .map(pod -> pod.isMarkedForDeletion()
                        || Instant.parse(pod.getMetadata().getCreationTimestamp())
                                .plus(START)
                                .isAfter(now))
                .orElse(true);
    }
}
