package io.flexcache.nfs.v3;

/** The procedures of NFS version 3. */
public enum Procedure {
    NULL(0, 0, false),
    GETATTR(1, 0, false),
    SETATTR(2, 2, true),
    LOOKUP(3, 1, false),
    ACCESS(4, 1, false),
    READLINK(5, 1, false),
    READ(6, 1, false),
    WRITE(7, 2, true),
    CREATE(8, 2, true),
    MKDIR(9, 2, true),
    SYMLINK(10, 2, true),
    MKNOD(11, 2, true),
    REMOVE(12, 2, true),
    RMDIR(13, 2, true),
    RENAME(14, 4, true),
    LINK(15, 3, true),
    READDIR(16, 1, false),
    READDIRPLUS(17, 1, false),
    FSSTAT(18, 1, false),
    FSINFO(19, 1, false),
    PATHCONF(20, 1, false),
    COMMIT(21, 2, false);

    private final int number;
    /** How many optional sets of attributes follow a status other than OK. */
    final int failureAttributes;
    /** Whether running it twice differs from running it once. */
    final boolean changes;

    Procedure(int number, int failureAttributes, boolean changes) {
        this.number = number;
        this.failureAttributes = failureAttributes;
        this.changes = changes;
    }

    public int number() {
        return number;
    }
}
