package io.flexcache.volume.loop;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class SignalTest {
    private final Signal freed = new Signal();
    private final List<Integer> served = new ArrayList<>();
    private boolean free;

    private void take(int who) {
        if (free) {
            free = false;
            served.add(who);
        } else {
            Futures.always(freed.next(), () -> take(who));
        }
    }

    @Test
    void newcomersDoNotPassThoseWhoWait() {
        take(0);
        take(1);
        for (int newcomer = 2; newcomer < 7; newcomer++) {
            take(newcomer);
            free = true;
            freed.raise();
        }
        assertThat(served).containsExactly(0, 1, 2, 3, 4);
    }
}
