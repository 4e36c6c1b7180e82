package io.flexcache.cache.ahead;

import io.flexcache.volume.InodeId;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.SequencedMap;

/**
 * How much a sweep may have brought that no client has used. Each use and each further miss widens it, up to a ceiling that
 * falls by what went unused. So a guess that is right runs well ahead, and one that is wrong costs little, and less each time.
 * Whatever went unused before, a miss earns a little and a use a little more, so that work never pays for each inode.
 */
final class Allowance {
    static final int MOST = 8192;
    static final Duration MEMORY = Duration.ofSeconds(10);
    private static final int FIRST = 32;
    private static final int FIRST_OF_A_WALK = 1024;
    private static final int GROWTH_PER_MISS = 4;
    private static final int LEAST = 16;
    private static final int GAIN_PER_USE = 4;
    private static final int EARNED_BY_A_MISS = 64;
    private static final int EARNED_BY_A_WALK = 256;

    /** With when each was brought, oldest first. */
    private final SequencedMap<InodeId, Long> unused = new LinkedHashMap<>();

    private int window = FIRST;
    private int ceiling = MOST;

    /** How many more may be brought, even past the window. */
    private int earned;

    /** The folder that a client is working in may go further than the rest. */
    int room(boolean urgent) {
        int most = Math.min(window, ceiling) + (urgent ? window / 2 : 0);
        return Math.max(most - unused.size(), Math.min(earned, MOST - unused.size()));
    }

    void note(InodeId inode, long nanos) {
        unused.putIfAbsent(inode, nanos);
        earned = Math.max(0, earned - 1);
    }

    /** Says whether the sweep had brought it. */
    boolean used(InodeId inode) {
        if (unused.isEmpty() || unused.remove(inode) == null) {
            return false;
        }
        window = Math.min(MOST, window + GAIN_PER_USE);
        ceiling = Math.min(MOST, ceiling + GAIN_PER_USE);
        earned = Math.min(MOST, earned + GAIN_PER_USE);
        return true;
    }

    void widen(boolean forAWalk) {
        window = Math.min(ceiling, Math.max(forAWalk ? FIRST_OF_A_WALK : 0, GROWTH_PER_MISS * window));
        earned = Math.max(earned, forAWalk ? EARNED_BY_A_WALK : EARNED_BY_A_MISS);
    }

    /** Call it once in each {@link #MEMORY}. */
    void forgetOld(long nanos, boolean idle) {
        int before = unused.size();
        while (!unused.isEmpty() && nanos - unused.firstEntry().getValue() > MEMORY.toNanos()) {
            unused.pollFirstEntry();
        }
        ceiling = Math.clamp((long) ceiling + FIRST - (before - unused.size()), LEAST, MOST);
        window = idle ? FIRST : window;
        earned = idle ? 0 : Math.min(earned, ceiling);
    }
}
