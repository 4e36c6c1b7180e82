package io.flexcache.smb.file.lease;

import io.flexcache.smb.file.open.ShareMode;
import io.flexcache.smb.security.AccessMask;
import java.util.List;

/** How much of a wish can be granted beside the other opens of a file (MS-FSA section 2.1.5.18). */
final class Granting {
    private static final int ATTRIBUTES_ONLY =
            AccessMask.READ_ATTRIBUTES | AccessMask.WRITE_ATTRIBUTES | AccessMask.SYNCHRONIZE;

    private Granting() {}

    /** Whether such an open breaks a cache of writes. Reading the security descriptor breaks only an oplock. */
    static boolean disturbs(ShareMode mode, boolean oplock) {
        return mode.may(~(ATTRIBUTES_ONLY | (oplock ? 0 : AccessMask.READ_CONTROL)));
    }

    /**
     * @param others the file's other leases
     * @param alone whether no open under another key could see stale data
     * @param locked whether the file has byte-range locks, which a cached read would pass by
     */
    static int allowed(Wish wish, List<Lease> others, boolean alone, boolean locked) {
        boolean oplock = wish.key() == null;
        int state = wish.state();
        for (Lease other : others) {
            if (other.has(Caching.WRITE) || (oplock && other.has(Caching.HANDLE))) {
                return Caching.NONE;
            }
            if (other.has(Caching.READ)) {
                state &= other.isOplock() ? Caching.READ : ~Caching.WRITE;
            }
        }
        if (!alone) {
            state &= ~Caching.WRITE;
        }
        if (locked && (state & Caching.WRITE) == 0) {
            return Caching.NONE;
        }
        return oplock ? Caching.ofOplock(state) : state;
    }

    /** A lease that has a state changes it only for one that holds it all, and only if all of that can be had. */
    static int upgraded(int held, int wished, int allowed) {
        return held == Caching.NONE || ((wished & held) == held && allowed == wished) ? allowed : held;
    }
}
