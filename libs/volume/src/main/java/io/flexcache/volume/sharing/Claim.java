package io.flexcache.volume.sharing;

/** An open or a lock on one file. */
public sealed interface Claim {
    Owner owner();

    /** An open, and what it denies to other owners. Both are sets of {@link #READ} and {@link #WRITE}. */
    record Open(Owner owner, int access, int deny) implements Claim {
        public static final int READ = 1;
        public static final int WRITE = 2;
    }

    /** An advisory lock on the bytes {@code first} to {@code last}, both included and both unsigned. */
    record Lock(Owner owner, long first, long last, boolean exclusive) implements Claim {}
}
