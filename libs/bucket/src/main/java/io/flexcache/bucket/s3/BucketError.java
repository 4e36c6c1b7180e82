package io.flexcache.bucket.s3;

import io.flexcache.volume.UserError;

/** Why a bucket did not do as it was asked. */
public final class BucketError extends UserError {
    private static final long serialVersionUID = 1;

    /** The first two are about one object, and the last about the service or the keys. */
    public enum Kind {
        MISSING,
        DAMAGED,
        UNUSABLE
    }

    private final Kind kind;

    public BucketError(Kind kind, String message) {
        super(message);
        this.kind = kind;
    }

    BucketError(Kind kind, String message, Throwable cause) {
        super(message, cause);
        this.kind = kind;
    }

    public Kind kind() {
        return kind;
    }
}
