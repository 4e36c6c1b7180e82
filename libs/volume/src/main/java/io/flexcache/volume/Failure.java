package io.flexcache.volume;

/** Why an operation was refused. Peers exchange these by name. */
public enum Failure {
    NOT_PERMITTED,
    NO_SUCH_NAME,
    IO,
    ACCESS_DENIED,
    EXISTS,
    NOT_A_DIRECTORY,
    IS_A_DIRECTORY,
    INVALID,
    FILE_TOO_LARGE,
    NO_SPACE,
    READ_ONLY,
    TOO_MANY_LINKS,
    NAME_TOO_LONG,
    NOT_EMPTY,
    OVER_QUOTA,
    /** The inode is gone, or never was. */
    STALE,
    /** A guarded change found another change time. */
    GUARD_FAILED,
    NO_SUCH_XATTR,
    XATTR_TOO_LARGE,
    /** A seek began at or past the end, or found no more data. */
    PAST_END,
    SHARE_DENIED,
    /** A stated bound on opens or locks was reached. */
    TOO_MANY_CLAIMS,
    /** The operation waited its 5 s and did nothing; the client should ask again. */
    TRY_LATER,
    /** A name cannot move, or be linked, into or out of a folder that has a quota. */
    CROSSES_QUOTA,
    /** A read or write met an enforced lock, or an enforced open that denies it. */
    LOCKED,
    /** A removal or rename met an enforced open. */
    IN_USE
}
