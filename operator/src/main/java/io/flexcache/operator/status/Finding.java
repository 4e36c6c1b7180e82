package io.flexcache.operator.status;

import io.flexcache.operator.resource.Obstacle;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One condition as it is now.
 *
 * @param tone what kind of event a change to it deserves
 */
public record Finding(String type, String status, String reason, String message, Tone tone) {
    public static final String READY = "Ready";
    public static final String DELETING = "Deleting";
    /** The reason of Ready while the pod is being deleted. */
    public static final String STOPPING = "Stopping";
    /** A figure for people that is not known. */
    public static final String UNKNOWN_FIGURE = "unknown";

    public enum Tone {
        /** A Warning event. */
        WARNING,
        /** A Normal event. */
        NEWS,
        /** A Normal event only when it ends a state that was known: nobody needs to hear that a new node is fine. */
        ROUTINE
    }

    public static Finding of(String type, boolean holds, String reason, String message, Tone tone) {
        return new Finding(type, holds ? "True" : "False", reason, message, tone);
    }

    public static Finding failing(String type, Obstacle obstacle) {
        Tone tone = Set.of("Starting", STOPPING, "Growing", "OriginNotReady", "Scaling", "Moving", "Restarting")
                        .contains(obstacle.reason())
                ? Tone.NEWS
                : Tone.WARNING;
        return of(type, false, obstacle.reason(), String.valueOf(obstacle.getMessage()), tone);
    }

    public static Finding unknown(String type) {
        return new Finding(
                type, "Unknown", "NodeNotReady", "The node does not answer; see the condition Ready.", Tone.ROUTINE);
    }

    public static Finding health(@Nullable String problem) {
        return problem == null
                ? of("Healthy", true, "Healthy", "The node's disk works.", Tone.ROUTINE)
                : of("Healthy", false, "DiskProblem", "The node cannot take writes: " + problem, Tone.WARNING);
    }

    /** One cause can be the reason of several conditions. */
    boolean saysTheSameAs(Finding other) {
        return reason.equals(other.reason) && message.equals(other.message);
    }

    public boolean holds() {
        return status.equals("True");
    }
}
