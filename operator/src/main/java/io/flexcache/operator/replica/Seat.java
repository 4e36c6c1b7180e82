package io.flexcache.operator.replica;

import io.flexcache.admin.api.ReplicaStatus;
import org.jspecify.annotations.Nullable;

/**
 * One replica, as Kubernetes and the leader see it together.
 *
 * @param state what the leader says of it; null without a leader, or if that has not heard of it
 * @param steady whether its pod is ready, with no restart under way
 * @param misplaced whether its disk is not where the spec now wants it
 * @param hasDisk false only if its claim has no volume, or is new and its pod has no machine
 */
public record Seat(
        String name, ReplicaStatus.@Nullable Replica state, boolean steady, boolean misplaced, boolean hasDisk) {
    public boolean isMember() {
        return state != null && state.member();
    }

    /** The leader takes some seconds to miss a replica, so its word is not enough. */
    public boolean isInStep() {
        return steady && state != null && state.inStep();
    }
}
