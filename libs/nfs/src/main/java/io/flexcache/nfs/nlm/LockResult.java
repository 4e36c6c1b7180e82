package io.flexcache.nfs.nlm;

import io.flexcache.nfs.status.Status;

/** NLM's results. */
public enum LockResult {
    GRANTED(0),
    DENIED(1),
    NO_LOCKS(2),
    BLOCKED(3),
    /** The only answer after which a client asks again, so it also stands for a node that is not ready. */
    GRACE(4),
    READ_ONLY(6),
    STALE(7),
    TOO_BIG(8),
    FAILED(9);

    private final int code;

    LockResult(int code) {
        this.code = code;
    }

    public int code() {
        return code;
    }

    /** NLM has no word for a lack of permission. */
    static LockResult of(Status status) {
        return switch (status) {
            case OK -> GRANTED;
            case DENIED, SHARE_DENIED, NO_GRACE -> DENIED;
            case LOCKED -> BLOCKED;
            case RESOURCE, EXPIRED -> NO_LOCKS;
            case GRACE, DELAY -> GRACE;
            case ROFS -> READ_ONLY;
            case STALE, BADHANDLE -> STALE;
            case FBIG -> TOO_BIG;
            default -> FAILED;
        };
    }
}
