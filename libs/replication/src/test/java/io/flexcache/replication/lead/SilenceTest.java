package io.flexcache.replication.lead;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.replication.step.Point;
import org.junit.jupiter.api.Test;

class SilenceTest {
    private long seconds;
    private final Silence silence = new Silence(() -> seconds * 1_000_000_000);

    @Test
    void theLastLeaseIsOutwaitedFromItsLastEntryOrInFullIfThatWasNotSeen() {
        seconds = 10;
        silence.note(new Point(1, 7));
        seconds = 12;
        silence.note(new Point(1, 7));

        assertThat(silence.leftBefore(2, index -> index <= 7 ? 1 : 2)).isEqualTo(Lease.OUTLASTED.minusSeconds(2));
        assertThat(silence.leftBefore(2, index -> index <= 8 ? 1 : 2)).isEqualTo(Lease.OUTLASTED);
    }
}
