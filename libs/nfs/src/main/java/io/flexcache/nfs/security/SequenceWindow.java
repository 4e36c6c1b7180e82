package io.flexcache.nfs.security;

import java.util.BitSet;

/** Which of a context's latest calls have been seen (RFC 2203 section 5.3.3.1). Any thread may call it. */
final class SequenceWindow {
    /** So large that the calls of one connection do not fall behind those of another. */
    static final int SIZE = 4096;

    private final BitSet seen = new BitSet(SIZE);
    private int highest = -1;

    /** Says whether the number, which is not negative, comes for the first time and is not too old to tell. */
    synchronized boolean admit(int number) {
        if (number <= highest - SIZE || (number <= highest && seen.get(number % SIZE))) {
            return false;
        }
        for (long skipped = Math.max(highest + 1L, (long) number - SIZE); skipped < number; skipped++) {
            seen.clear((int) (skipped % SIZE));
        }
        seen.set(number % SIZE);
        highest = Math.max(highest, number);
        return true;
    }
}
