package io.flexcache.admin.api;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonCreator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An origin's state. Counters count from the node's start.
 *
 * @param problem why the node cannot take writes, or null when it is healthy
 * @param waitingRequests requests that wait for a recall
 * @param sharedBytes how much more data there would be if copies and duplicates shared none, before compression
 * @param copiedBytes what the origin has copied for the clients of every site
 * @param backups null from an older node, like the two that follow
 * @param tier null too while the volume has no cold data and moves none
 * @param mirror null too for an origin that neither follows, nor is followed, nor is fenced
 */
public record OriginStatus(
        String volumeId,
        long totalBytes,
        long freeBytes,
        boolean globalFileLocking,
        List<Cache> caches,
        long recalls,
        int waitingRequests,
        long damagedBlocks,
        long wanBytesSent,
        long wanBytesReceived,
        @Nullable String problem,
        SnapshotSummary snapshots,
        long sharedBytes,
        long copiedBytes,
        @Nullable BackupStatus backups,
        @Nullable TierStatus tier,
        @Nullable MirrorStatus mirror) {

    @JsonCreator
    public OriginStatus {
        // An older node does not send it.
        snapshots = requireNonNullElse(snapshots, SnapshotSummary.NONE);
    }

    public OriginStatus(
            String volumeId,
            long totalBytes,
            long freeBytes,
            boolean globalFileLocking,
            List<Cache> caches,
            long recalls,
            int waitingRequests,
            long damagedBlocks,
            long wanBytesSent,
            long wanBytesReceived,
            @Nullable String problem,
            SnapshotSummary snapshots) {
        this(
                volumeId,
                totalBytes,
                freeBytes,
                globalFileLocking,
                caches,
                recalls,
                waitingRequests,
                damagedBlocks,
                wanBytesSent,
                wanBytesReceived,
                problem,
                snapshots,
                0,
                0,
                null,
                null,
                null);
    }

    /** The same, with what the part that uses buckets says. */
    public OriginStatus with(BackupStatus ofBackups, @Nullable TierStatus ofTier) {
        return new OriginStatus(
                volumeId,
                totalBytes,
                freeBytes,
                globalFileLocking,
                caches,
                recalls,
                waitingRequests,
                damagedBlocks,
                wanBytesSent,
                wanBytesReceived,
                problem,
                snapshots,
                sharedBytes,
                copiedBytes,
                ofBackups,
                ofTier,
                mirror);
    }

    public OriginStatus(
            String volumeId,
            long totalBytes,
            long freeBytes,
            boolean globalFileLocking,
            List<Cache> caches,
            long recalls,
            int waitingRequests,
            long damagedBlocks,
            long wanBytesSent,
            long wanBytesReceived,
            @Nullable String problem) {
        this(
                volumeId,
                totalBytes,
                freeBytes,
                globalFileLocking,
                caches,
                recalls,
                waitingRequests,
                damagedBlocks,
                wanBytesSent,
                wanBytesReceived,
                problem,
                SnapshotSummary.NONE);
    }

    /**
     * An enrolled cache.
     *
     * @param name its offer's
     * @param blockedFiles files and folders that it holds while disconnected or silent, and that somebody has waited
     *     for in the last 30 s. An older origin does not count them.
     * @param inherited whether it enrolled before this origin was restored or promoted
     */
    public record Cache(
            String id,
            String name,
            boolean connected,
            long readDelegations,
            long writeDelegations,
            long blockedFiles,
            boolean inherited) {
        @JsonCreator
        public Cache {}

        /** One that enrolled at this origin. */
        public Cache(
                String id,
                String name,
                boolean connected,
                long readDelegations,
                long writeDelegations,
                long blockedFiles) {
            this(id, name, connected, readDelegations, writeDelegations, blockedFiles, false);
        }

        /** One that nobody waits for. */
        public Cache(String id, String name, boolean connected, long readDelegations, long writeDelegations) {
            this(id, name, connected, readDelegations, writeDelegations, 0);
        }
    }
}
