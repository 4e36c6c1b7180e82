package io.flexcache.replication.group;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class LagTest {
    private long seconds;
    private final Lag lag = new Lag(() -> seconds * 1_000_000_000);

    @Test
    void aFollowerIsOfUseOnceItHasCaughtUpAndThroughAFailover() {
        lag.leaderHas(10);
        lag.applied(9);
        assertThat(List.of(lag.isLagging(), lag.isRecent())).containsExactly(true, false);
        lag.applied(10);
        seconds = 15;
        assertThat(List.of(lag.isLagging(), lag.isRecent())).containsExactly(false, true);

        lag.leaderHas(20);
        seconds = 26;
        lag.leaderHas(30);
        assertThat(lag.behind()).hasSeconds(11);
        assertThat(List.of(lag.isLagging(), lag.isRecent())).containsExactly(true, false);
    }
}
