package io.flexcache.admin.api;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import io.flexcache.admin.text.Sizes;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The origin's settings that hold at every cache too.
 *
 * @param volumeName empty if it has none
 * @param maxFolderEntries 0 for no limit
 * @param minReadAheadBytes how much a cache fetches past a read that missed
 * @param accessTimePeriodSeconds how often reads are reported, or 0 while access times are off
 * @param peeringLeaseSeconds for how long a cache may serve its copies without word from the origin
 */
public record VolumeSettings(
        String volumeName,
        long maxFolderEntries,
        long minReadAheadBytes,
        long accessTimePeriodSeconds,
        boolean globalFileLocking,
        Audit audit,
        long peeringLeaseSeconds) {
    public static final long DEFAULT_PEERING_LEASE_SECONDS = 10;
    public static final VolumeSettings DEFAULT = new VolumeSettings("", 0, 0, 0, false, Audit.NONE);

    /** An older node names no lease. */
    @JsonCreator
    public VolumeSettings {
        peeringLeaseSeconds = peeringLeaseSeconds == 0 ? DEFAULT_PEERING_LEASE_SECONDS : peeringLeaseSeconds;
    }

    /** With the default lease. */
    public VolumeSettings(
            String volumeName,
            long maxFolderEntries,
            long minReadAheadBytes,
            long accessTimePeriodSeconds,
            boolean globalFileLocking,
            Audit audit) {
        this(
                volumeName,
                maxFolderEntries,
                minReadAheadBytes,
                accessTimePeriodSeconds,
                globalFileLocking,
                audit,
                DEFAULT_PEERING_LEASE_SECONDS);
    }

    /** What is audited. */
    public enum Audit {
        @JsonProperty("None")
        NONE,
        @JsonProperty("Changes")
        CHANGES,
        /** Changes, reads and listings. */
        @JsonProperty("All")
        ALL
    }

    /** Those that differ from their defaults, by the names that {@code flexcache set} takes. */
    public Map<String, String> describe() {
        var changed = new LinkedHashMap<String, String>();
        if (!volumeName.isEmpty()) {
            changed.put("volumeName", volumeName);
        }
        if (maxFolderEntries > 0) {
            changed.put("maxFolderEntries", Long.toString(maxFolderEntries));
        }
        if (minReadAheadBytes > 0) {
            changed.put("minReadAhead", Sizes.exact(minReadAheadBytes));
        }
        if (accessTimePeriodSeconds > 0) {
            changed.put("accessTimePeriod", accessTimePeriodSeconds + "s");
        }
        if (globalFileLocking) {
            changed.put("globalFileLocking", "true");
        }
        if (audit != Audit.NONE) {
            changed.put("audit", audit == Audit.ALL ? "All" : "Changes");
        }
        if (peeringLeaseSeconds != DEFAULT_PEERING_LEASE_SECONDS) {
            changed.put("peeringLease", peeringLeaseSeconds + "s");
        }
        return changed;
    }
}
