package io.flexcache.cache.ahead;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.volume.InodeId;
import org.junit.jupiter.api.Test;

class AllowanceTest {
    private final Allowance allowance = new Allowance();
    private long inodes;
    private long nanos;

    /** Gives how many a sweep brings for one miss. */
    private int miss() {
        allowance.widen(false);
        int brought = 0;
        for (; allowance.room(false) > 0; brought++) {
            allowance.note(new InodeId(++inodes), nanos);
        }
        return brought;
    }

    private void letAllGoUnused() {
        nanos += 2 * Allowance.MEMORY.toNanos();
        allowance.forgetOld(nanos, false);
    }

    private void guessWrong() {
        for (int misses = 0; misses < 5; misses++) {
            miss();
        }
        letAllGoUnused();
    }

    @Test
    void whatIsUnusedStaysBoundedHoweverOftenAClientMisses() {
        for (int misses = 0; misses < 1000; misses++) {
            miss();
        }
        assertThat(inodes).isEqualTo(Allowance.MOST);
    }

    @Test
    void afterWrongGuessesEachMissBringsAFewAndNeverNone() {
        guessWrong();
        for (int misses = 0; misses < 20; misses++) {
            assertThat(miss()).isBetween(1, 64);
        }
    }

    @Test
    void afterWrongGuessesUsesWidenItAgain() {
        guessWrong();
        miss();
        int brought = miss();
        for (int used = 0; used < brought; used++) {
            assertThat(allowance.used(new InodeId(inodes - used))).isTrue();
        }
        assertThat(allowance.room(false)).isGreaterThanOrEqualTo(4 * brought);
    }
}
