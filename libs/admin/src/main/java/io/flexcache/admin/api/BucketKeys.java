package io.flexcache.admin.api;

import org.jspecify.annotations.Nullable;

/**
 * What a bucket's service knows a caller by.
 *
 * @param authorities in PEM, of the service's certificate; null for Java's
 */
public record BucketKeys(
        String accessKeyId,
        String secretAccessKey,
        @Nullable String sessionToken,
        @Nullable String authorities) {
    @Override
    public String toString() {
        return "a bucket's keys";
    }
}
