package io.flexcache.smb.file.lease;

/** The bits of a lease's state (MS-SMB2 section 2.2.13.2.8), and the oplock levels that equal them. */
public final class Caching {
    public static final int NONE = 0;
    public static final int READ = 1;
    public static final int HANDLE = 2;
    public static final int WRITE = 4;
    public static final int ALL = READ | HANDLE | WRITE;

    /** The oplock level that stands for a lease. */
    public static final int LEASE_LEVEL = 0xFF;

    private static final int LEVEL_II = 1;
    private static final int EXCLUSIVE = 8;
    private static final int BATCH = 9;

    private Caching() {}

    /** Nothing is cached without reading. */
    static int valid(int state) {
        return (state & READ) == 0 ? NONE : state & ALL;
    }

    static int ofLevel(int level) {
        return switch (level) {
            case LEVEL_II -> READ;
            case EXCLUSIVE -> READ | WRITE;
            case BATCH -> ALL;
            default -> NONE;
        };
    }

    static int levelOf(int state) {
        return state == ALL ? BATCH : (state & WRITE) != 0 ? EXCLUSIVE : state == NONE ? 0 : LEVEL_II;
    }

    /** An oplock keeps handles only together with writes. */
    static int ofOplock(int state) {
        return (state & WRITE) == 0 ? state & READ : valid(state);
    }
}
