package io.flexcache.origin.delegation;

/** What a request means to do with an inode. */
public enum Access {
    /** Reads it and leaves no delegation, so it need not queue unless it is blocked. */
    LOOK,
    /** Gets a read delegation. */
    READ,
    /** Decides a change by it; even the requester's own write delegation must come back first. */
    PLAN,
    /** Changes it. */
    CHANGE,
    /** Gets a write delegation. */
    HOLD,
    /** Takes back the read delegations under which other sites' clients may lock without telling anyone. */
    QUIET,
    /** Opens it for a change, which takes back the read delegations under which SMB clients may be denying that. */
    OPEN_TO_CHANGE,
    SHARED_LOCK,
    EXCLUSIVE_LOCK;

    boolean isLock() {
        return this == SHARED_LOCK || this == EXCLUSIVE_LOCK;
    }

    boolean excludesReaders() {
        return this == CHANGE || this == HOLD;
    }
}
