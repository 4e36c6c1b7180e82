package io.flexcache.cache.link;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.peering.Protocol;
import io.flexcache.testkit.SimulatedLoop;
import io.flexcache.testkit.World;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class WindowTest {
    private static final long MIB = 1 << 20;

    private final World world = new World(1);
    private final SimulatedLoop loop = new SimulatedLoop(world);
    private final Way way = new Way(Leases.granted(loop));
    private final Window window = new Window(loop, way);

    private void carry(int mebibytes, Duration each) {
        for (int i = 0; i < mebibytes; i++) {
            Runnable arrived = window.take(MIB);
            world.run(each);
            arrived.run();
        }
    }

    @Test
    void itIsFullUntilBytesArrive() {
        Runnable arrived = window.take(window.limit());
        assertThat(window.hasRoom()).isFalse();

        arrived.run();
        assertThat(window.hasRoom()).isTrue();
        assertThat(window.used()).isZero();
    }

    @Test
    void itWidensWhileAnswersAreQuickAndNarrowsWhenTheyQueue() {
        carry(50, Duration.ofMillis(10));
        assertThat(window.limit()).isEqualTo(Protocol.MAX_WINDOW_BYTES);

        carry(50, Duration.ofSeconds(1));
        assertThat(window.limit()).isEqualTo(4 * MIB);
    }

    @Test
    void aSlowLinkHoldsItToTwiceWhatThatTakes() {
        way.measured(10_000);
        carry(50, Duration.ofMillis(10));

        assertThat(window.limit()).isEqualTo(20_000);
    }
}
