package io.flexcache.operator.replica;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Restarts a node's ready pods one at a time, the leader last, and each only while the others can do without it. */
public final class Rollout {
    private Rollout() {}

    /**
     * The pod whose turn it is.
     *
     * @param due the ready pods that have to restart
     */
    public static Optional<String> next(List<Seat> seats, @Nullable String leader, Set<String> due) {
        return seats.stream()
                .map(Seat::name)
                .filter(due::contains)
                .min(Comparator.comparing(name -> name.equals(leader)))
                .filter(name ->
                        (leader != null || seats.size() == 1) && awaited(seats).isEmpty());
    }

    /** The members that hold it up. */
    public static List<String> awaited(List<Seat> seats) {
        return seats.stream()
                .filter(seat -> seat.isMember() && !seat.isInStep())
                .map(Seat::name)
                .toList();
    }
}
