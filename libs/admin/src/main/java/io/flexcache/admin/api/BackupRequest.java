package io.flexcache.admin.api;

import org.jspecify.annotations.Nullable;

/**
 * Names backups to an origin. It keeps neither the bucket nor the keys.
 *
 * @param bucket null for the origin's own
 * @param keys null for the origin's own, which it uses at its own endpoint only
 * @param name a backup, or a hold; null for the newest backup
 */
public record BackupRequest(
        @Nullable BucketAddress bucket,
        @Nullable BucketKeys keys,
        @Nullable String name) {
    public static final BackupRequest OWN = new BackupRequest(null, null, null);
}
