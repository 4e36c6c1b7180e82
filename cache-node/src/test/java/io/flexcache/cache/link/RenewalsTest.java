package io.flexcache.cache.link;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.peering.wire.Wire;
import io.flexcache.testkit.SimulatedLoop;
import io.flexcache.testkit.World;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RenewalsTest {
    private final World world = new World(1);
    private final SimulatedLoop loop = new SimulatedLoop(world);
    private final Lease lease = Leases.granted(loop);
    private final Renewals renewals = new Renewals(loop, lease);

    private Optional<Wire.CacheMessage.Builder> dueAfter(long millis, boolean mayExtend) {
        world.await(loop.pause(Duration.ofMillis(millis)));
        return renewals.due(mayExtend);
    }

    @Test
    void oneRenewalAtATimeIsAskedForEveryTwoSeconds() {
        assertThat(dueAfter(1900, false)).isEmpty();
        assertThat(dueAfter(200, false).orElseThrow().hasRenew()).isTrue();
        assertThat(dueAfter(5000, false)).isEmpty();

        renewals.renewed(Leases.forSeconds(10));
        assertThat(dueAfter(0, false).orElseThrow().hasRenew()).isTrue();
    }

    @Test
    void extensionsKeepTheLeaseWhileARenewalIsOverdue() {
        renewals.asking();
        for (int second = 0; second < 30; second++) {
            assertThat(dueAfter(1100, true).orElseThrow().hasExtension()).isTrue();
            renewals.extended(Wire.Extension.newBuilder().setMillis(10_000).build());
        }
        assertThat(lease.isValid()).isTrue();
    }

    @Test
    void aSilentOriginIsAskedForOnlySoManyExtensions() {
        renewals.asking();
        assertThat(IntStream.range(0, 100)
                        .filter(_ -> dueAfter(1100, true).isPresent())
                        .count())
                .isEqualTo(16);
    }
}
