package io.flexcache.operator.replica;

import io.flexcache.admin.api.ReplicaStatus;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Replicas written as "a b:Rebuilding c*", where a star marks one that is misplaced. Without a state, one is in step. */
final class Seats {
    private Seats() {}

    static List<Seat> of(String text) {
        return Stream.of(text.split(" +")).map(Seats::seat).toList();
    }

    private static Seat seat(String text) {
        String[] parts = text.replace("*", "").split(":", -1);
        String state = parts.length == 1 ? "Following" : parts[1];
        boolean member =
                Set.of("Following", "Lagging", "Unreachable", "Restarting").contains(state);
        // The leader has not yet missed one that is restarting.
        String seen = state.equals("Restarting") ? "Following" : state;
        return new Seat(
                parts[0],
                state.equals("Pending") ? null : new ReplicaStatus.Replica(parts[0], "", member, seen, "", 0, 0, ""),
                state.equals("Following") || state.equals("Lagging"),
                text.contains("*"),
                !state.equals("Pending"));
    }
}
