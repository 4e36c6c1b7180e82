package io.flexcache.admin.api;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A group of replicas, as one of them sees it.
 *
 * @param name of the replica that answers
 * @param role "leader" or "follower"
 * @param leader null while this replica knows of none
 * @param term rises with each election
 * @param spare how many more members may fail without a halt; below zero while too few are in step
 * @param redundant whether there are three members or more, and each is in step
 * @param replicas the members, and any other that this replica was told of, by name
 * @param salvagedTo a folder on this replica's machine that still holds salvaged files
 */
public record ReplicaStatus(
        String name,
        String role,
        @Nullable String leader,
        long term,
        int spare,
        boolean redundant,
        List<Replica> replicas,
        @Nullable String salvagedTo) {
    public static final String LEADER = "leader";
    public static final String FOLLOWER = "follower";

    /**
     * One replica.
     *
     * @param member whether it has a vote, on the disk that it has now or on one that it has lost
     * @param state Leading, Following, Lagging, Rebuilding, Waiting, Stopping, Unreachable or Fenced
     * @param message the same as a sentence, with its cause
     * @param lagEntries entries of the log that its files lack
     * @param lagSeconds the age of the oldest of those, up to an hour
     * @param version empty while it is unreachable
     */
    public record Replica(
            String name,
            String address,
            boolean member,
            String state,
            String message,
            long lagEntries,
            long lagSeconds,
            String version) {
        /** Whether it is a member that could lead. */
        public boolean inStep() {
            return member && (state.equals("Leading") || state.equals("Following"));
        }
    }
}
