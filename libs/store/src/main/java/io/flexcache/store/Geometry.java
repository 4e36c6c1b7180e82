package io.flexcache.store;

import io.flexcache.volume.UserError;

/**
 * The sizes that follow from a node's limit.
 *
 * @param checkpointRowBytes how much may change before the index is brought up to date
 * @param rowsPerStep how many rows one step of background work changes, so that requests get their turn
 */
public record Geometry(long limitBytes, long segmentBytes, long checkpointRowBytes, int rowsPerStep) {
    public static final long MIN_LIMIT_BYTES = 64L << 20;

    public static Geometry of(long limitBytes) {
        if (limitBytes < MIN_LIMIT_BYTES) {
            throw new UserError("A size of %d bytes is too small; give at least 64Mi.".formatted(limitBytes));
        }
        return new Geometry(limitBytes, segmentBytesFor(limitBytes), Math.clamp(limitBytes / 256, 1, 8 << 20), 1024);
    }

    static long segmentBytesFor(long limitBytes) {
        return (long) Math.clamp((limitBytes / 64) >> 20, 2, 64) << 20;
    }
}
