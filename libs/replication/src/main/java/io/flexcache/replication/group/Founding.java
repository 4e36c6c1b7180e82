package io.flexcache.replication.group;

import java.util.List;
import java.util.Optional;

/** Whether a folder that is in no group may found one. A volume must never get a second group, nor an empty one in its place. */
public final class Founding {
    private Founding() {}

    /** Why not, or nothing if it may. */
    public static Optional<String> obstacle(
            String self, boolean holdsVolume, Roster roster, List<Survey.Other> others) {
        for (Survey.Other other : others) {
            Optional<Report.State> state = other.report().map(Report::state);
            if (state.isEmpty() && !holdsVolume) {
                return Optional.of("replica %s may hold the volume, and cannot be reached: %s"
                        .formatted(other.name(), other.failure()));
            }
            if (state.isPresent()
                    && state.get() != Report.State.EMPTY
                    && !(holdsVolume && state.get() == Report.State.FENCED)) {
                return Optional.of(
                        holdsVolume
                                ? "this folder holds a volume, and so does replica %s; empty the one that is to be a copy"
                                        .formatted(other.name())
                                : "replica %s holds the volume, and none leads".formatted(other.name()));
            }
        }
        String first = roster.addresses().firstEntry().getKey();
        return holdsVolume || first.equals(self)
                ? Optional.empty()
                : Optional.of("replica %s is to make the volume".formatted(first));
    }
}
