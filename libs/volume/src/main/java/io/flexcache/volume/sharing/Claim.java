package io.flexcache.volume.sharing;

/** An open or a lock on one file. */
public sealed interface Claim {
    Owner owner();

    /** Whether it also stops reads, writes and removals, as Windows' do, and not only other claims. */
    default boolean enforced() {
        return false;
    }

    /** An open, and what it denies to other owners. Both are sets of {@link #READ}, {@link #WRITE} and {@link #DELETE}. */
    record Open(Owner owner, int access, int deny, boolean enforced) implements Claim {
        public static final int READ = 1;
        public static final int WRITE = 2;

        /** Removing or renaming. */
        public static final int DELETE = 4;

        public Open(Owner owner, int access, int deny) {
            this(owner, access, deny, false);
        }

        /** Whether it may write, remove or rename. */
        public boolean changes() {
            return (access & (WRITE | DELETE)) != 0;
        }

        /** Whether it is enforced, and lets others read. A reader's site may grant that, where opens that change are made known. */
        public boolean needsOnlyReading() {
            return enforced && !changes() && (deny & READ) == 0;
        }
    }

    /** A lock on the bytes {@code first} to {@code last}, both included and both unsigned. Unless enforced it is advisory. */
    record Lock(Owner owner, long first, long last, boolean exclusive, boolean enforced) implements Claim {
        public Lock(Owner owner, long first, long last, boolean exclusive) {
            this(owner, first, last, exclusive, false);
        }
    }
}
