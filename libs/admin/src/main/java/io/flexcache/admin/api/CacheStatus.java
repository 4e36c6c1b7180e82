package io.flexcache.admin.api;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import org.jspecify.annotations.Nullable;

/**
 * A cache's state. Counters count from the node's start.
 *
 * @param id what the origin knows this cache as
 * @param connection why it is connected or not
 * @param writeback why write-back is active or not
 * @param dirtyChanges changes that the origin lacks; it can be above zero while {@code dirtyBytes} is zero
 * @param servingStale whether it is cut off and serves what may be old
 * @param setAsideFiles files that a revoke left for salvage
 * @param roundTripMillis NaN, which is null in JSON, while it is not connected
 * @param wanMessages messages sent to the origin, lease renewals apart
 * @param sharedBytes how much more the cached data would take without deduplication
 * @param salvagedTo a folder that still holds salvaged files, which may be their only copy
 * @param originSettings as the origin last gave them; null before it has, and from an older node
 * @param problem why the node cannot take writes, or null when it is healthy
 */
public record CacheStatus(
        String id,
        String volumeId,
        boolean connected,
        Reason connection,
        boolean isWritebackEnabled,
        boolean writebackActive,
        Reason writeback,
        long dirtyBytes,
        long dirtyChanges,
        long oldestDirtySeconds,
        long cachedBytes,
        long totalBytes,
        long writeDelegations,
        boolean servingStale,
        long setAsideFiles,
        long hits,
        long misses,
        long recalls,
        long damagedBlocks,

        @JsonSerialize(using = UnknownAsNull.Writer.class) @JsonDeserialize(using = UnknownAsNull.Reader.class)
        double roundTripMillis,

        long wanMessages,
        long wanBytesSent,
        long wanBytesReceived,
        @Nullable String problem,
        @Nullable String salvagedTo,
        @Nullable VolumeSettings originSettings,
        long sharedBytes) {
    @JsonCreator
    public CacheStatus {}

    /** Without what deduplication saves. */
    public CacheStatus(
            String id,
            String volumeId,
            boolean connected,
            Reason connection,
            boolean isWritebackEnabled,
            boolean writebackActive,
            Reason writeback,
            long dirtyBytes,
            long dirtyChanges,
            long oldestDirtySeconds,
            long cachedBytes,
            long totalBytes,
            long writeDelegations,
            boolean servingStale,
            long setAsideFiles,
            long hits,
            long misses,
            long recalls,
            long damagedBlocks,
            double roundTripMillis,
            long wanMessages,
            long wanBytesSent,
            long wanBytesReceived,
            @Nullable String problem,
            @Nullable String salvagedTo,
            @Nullable VolumeSettings originSettings) {
        this(
                id,
                volumeId,
                connected,
                connection,
                isWritebackEnabled,
                writebackActive,
                writeback,
                dirtyBytes,
                dirtyChanges,
                oldestDirtySeconds,
                cachedBytes,
                totalBytes,
                writeDelegations,
                servingStale,
                setAsideFiles,
                hits,
                misses,
                recalls,
                damagedBlocks,
                roundTripMillis,
                wanMessages,
                wanBytesSent,
                wanBytesReceived,
                problem,
                salvagedTo,
                originSettings,
                0);
    }

    /** Without the origin's settings. */
    public CacheStatus(
            String id,
            String volumeId,
            boolean connected,
            Reason connection,
            boolean isWritebackEnabled,
            boolean writebackActive,
            Reason writeback,
            long dirtyBytes,
            long dirtyChanges,
            long oldestDirtySeconds,
            long cachedBytes,
            long totalBytes,
            long writeDelegations,
            boolean servingStale,
            long setAsideFiles,
            long hits,
            long misses,
            long recalls,
            long damagedBlocks,
            double roundTripMillis,
            long wanMessages,
            long wanBytesSent,
            long wanBytesReceived,
            @Nullable String problem,
            @Nullable String salvagedTo) {
        this(
                id,
                volumeId,
                connected,
                connection,
                isWritebackEnabled,
                writebackActive,
                writeback,
                dirtyBytes,
                dirtyChanges,
                oldestDirtySeconds,
                cachedBytes,
                totalBytes,
                writeDelegations,
                servingStale,
                setAsideFiles,
                hits,
                misses,
                recalls,
                damagedBlocks,
                roundTripMillis,
                wanMessages,
                wanBytesSent,
                wanBytesReceived,
                problem,
                salvagedTo,
                null);
    }

    /**
     * A word for programs and a sentence for people. Of a connection: Connected, OriginUnreachable, Refused or Left. Of
     * write-back: Active, Disabled, Draining, OriginTooOld, OriginLowOnSpace, OriginIsMirror or NotYetConnected.
     */
    public record Reason(String code, String message) {}
}
