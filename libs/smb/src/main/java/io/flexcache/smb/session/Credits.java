package io.flexcache.smb.session;

import java.util.BitSet;

/** The message ids that a client may use, each once (MS-SMB2 sections 3.3.1.1 and 3.3.1.2). */
public final class Credits {
    /** From the oldest id that is unused to the newest that is granted. */
    public static final int WINDOW = 8192;

    private final BitSet used = new BitSet();
    private long oldest;
    private long end = 1;

    /** Uses up so many ids from this one on, and says whether the client had them. */
    public boolean spend(long id, int count) {
        if (id < oldest || id > end - count) {
            return false;
        }
        for (int i = 0; i < count; i++) {
            if (used.get(slot(id + i))) {
                return false;
            }
            used.set(slot(id + i));
        }
        for (; oldest < end && used.get(slot(oldest)); oldest++) {
            used.clear(slot(oldest));
        }
        return true;
    }

    /** Grants as many as the window has room for, and at least one if it has any. */
    public int grant(int wanted) {
        int granted = (int) Math.min(Math.max(1, wanted), WINDOW - (end - oldest));
        end += granted;
        return granted;
    }

    private static int slot(long id) {
        return (int) (id % WINDOW);
    }
}
