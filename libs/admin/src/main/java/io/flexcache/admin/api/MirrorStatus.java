package io.flexcache.admin.api;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an origin's status says of mirroring.
 *
 * @param state Primary, Copying, Following, Disconnected, Promoting or Fenced
 * @param asOf a mirror has every change that its origin had at this time, by its own clock; null until its first copy is whole
 * @param lagSeconds how long ago that was
 * @param receivedBytes of the transfer that is under way
 * @param refusedAt when its origin last refused to hand over, as the message then says; null once it is asked again
 * @param followers the mirrors of this origin
 */
public record MirrorStatus(
        String state,
        String message,
        @Nullable Instant asOf,
        double lagSeconds,
        long receivedBytes,
        @Nullable Instant refusedAt,
        List<Follower> followers) {
    public static final String PRIMARY = "Primary";
    public static final String COPYING = "Copying";
    public static final String FOLLOWING = "Following";
    public static final String DISCONNECTED = "Disconnected";
    public static final String PROMOTING = "Promoting";
    public static final String FENCED = "Fenced";

    /** What a forced promotion would lose now, for a person. */
    public String lossOfForcing() {
        return asOf == null
                ? "Whatever its successor has accepted is lost, and that one must be stopped by hand."
                : ("The mirror has the volume as it was at %s, %.0f s ago. What its origin accepted later is lost,"
                                + " and what caches have of that, or have not flushed, is set aside there for salvage.")
                        .formatted(asOf.truncatedTo(ChronoUnit.SECONDS), lagSeconds);
    }

    /** {@code id} is what {@code remove-cache} takes. */
    public record Follower(String id, String name, boolean connected) {}
}
