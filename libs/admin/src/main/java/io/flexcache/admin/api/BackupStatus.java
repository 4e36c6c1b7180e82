package io.flexcache.admin.api;

import com.fasterxml.jackson.annotation.JsonIgnore;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What an origin's status says of its backups.
 *
 * @param last the newest that is known to be whole
 * @param ageSeconds of that one; without any, the time since the node began to wait for one
 * @param periodSeconds the schedule's shortest, or zero
 * @param work what is under way, such as "Backing up"
 * @param problem why the last scheduled work failed
 * @param uploadedBytes by backups, since the node's start
 */
public record BackupStatus(
        @Nullable String last,
        @Nullable Instant lastTaken,
        long ageSeconds,
        long periodSeconds,
        @Nullable String work,
        long doneBytes,
        long totalBytes,
        @Nullable String problem,
        long uploadedBytes) {
    /** Whether the schedule has missed a whole period. */
    @JsonIgnore
    public boolean isOverdue() {
        return periodSeconds > 0 && ageSeconds > 2 * periodSeconds;
    }
}
