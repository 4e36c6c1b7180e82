package io.flexcache.operator.replica;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Brings a node to the number of replicas that is wanted, all on disks where they are wanted. A move adds one and then drops
 * one, so it never has fewer copies than before.
 *
 * @param seats in the order of their numbers
 * @param leader null while none answers
 * @param hasServed whether the node has ever answered, and so may hold data
 */
public record Membership(
        List<Seat> seats, int wanted, @Nullable String leader, boolean hasServed) {
    /** A replica goes by HandOver if it leads, then Remove, then Discard. */
    public sealed interface Step {}

    public record Settled() implements Step {}

    public record Add(int count) implements Step {}

    public record Wait(String why) implements Step {}

    public record HandOver(String from, String to) implements Step {}

    /** Takes its vote away. */
    public record Remove(String name) implements Step {}

    /** Deletes the pod and disk of one that has no vote. */
    public record Discard(String name) implements Step {}

    public boolean isMoving() {
        return seats.stream().anyMatch(Seat::misplaced);
    }

    public Step next() {
        if (seats.size() < wanted) {
            return new Add(wanted - seats.size());
        }
        if (seats.size() == wanted) {
            return isMoving() ? new Add(1) : new Settled();
        }
        if (leader == null) {
            return seats.reversed().stream()
                    .filter(seat -> !hasServed && !seat.hasDisk())
                    .<Step>map(seat -> new Discard(seat.name()))
                    .findFirst()
                    .orElse(new Wait("Waiting for a leader."));
        }
        // Of equals the last goes, so that a node of one replica gets its plain names back.
        Seat going = Collections.min(
                seats.reversed(),
                Comparator.comparing((Seat seat) -> !seat.misplaced())
                        .thenComparing(Seat::isMember)
                        .thenComparing(Seat::isInStep));
        return going.isMember() || going.name().equals(leader) ? drop(going) : new Discard(going.name());
    }

    private Step drop(Seat going) {
        List<Seat> others = seats.stream().filter(seat -> !seat.equals(going)).toList();
        List<Seat> inStep = others.stream().filter(Seat::isInStep).toList();
        boolean leads = going.name().equals(leader);
        boolean covered = inStep.size() >= wanted
                || (!leads
                        && !going.isInStep()
                        && others.stream().allMatch(seat -> seat.isInStep() || seat.misplaced() || !going.misplaced()));
        if (!covered) {
            return new Wait("Waiting for %s to be in step."
                    .formatted(others.stream()
                            .filter(seat -> !seat.isInStep())
                            .map(Seat::name)
                            .collect(Collectors.joining(", "))));
        }
        return leads
                ? new HandOver(
                        going.name(),
                        Collections.min(inStep, Comparator.comparing(Seat::misplaced))
                                .name())
                : new Remove(going.name());
    }
}
