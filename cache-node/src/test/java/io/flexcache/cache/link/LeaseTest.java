package io.flexcache.cache.link;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.testkit.SimulatedLoop;
import io.flexcache.testkit.World;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;

class LeaseTest {
    private final World world = new World(1);
    private final SimulatedLoop loop = new SimulatedLoop(world);
    private final Lease lease = new Lease(loop);

    private void passMillis(long millis) {
        world.await(loop.pause(Duration.ofMillis(millis)));
    }

    private void renew() {
        lease.renewed(Moment.now(loop), Leases.forSeconds(10));
    }

    @Test
    void itCountsFromTheRequestAndEndsATenthEarly() {
        Moment sentAt = Moment.now(loop);
        passMillis(3000);
        assertThat(lease.isValid()).isFalse();
        lease.renewed(sentAt, Leases.forSeconds(10));

        passMillis(5900);
        assertThat(lease.isValid()).isTrue();
        passMillis(200);
        assertThat(lease.isValid()).isFalse();
    }

    @Test
    void itLapsesWhileTheHostIsSuspended() {
        renew();
        long before = loop.nanos();
        loop.suspend(Duration.ofSeconds(20).toNanos());
        world.run(Duration.ofSeconds(20));

        assertThat(loop.nanos()).isEqualTo(before);
        assertThat(lease.isValid()).isFalse();
    }

    @Test
    void anExtensionProlongsItButNeverRevivesIt() {
        renew();
        passMillis(8000);
        lease.extended(Moment.now(loop), 10_000);
        passMillis(8000);
        assertThat(lease.isValid()).isTrue();

        passMillis(2000);
        lease.extended(Moment.now(loop), 10_000);
        assertThat(lease.isValid()).isFalse();
    }

    @Test
    void aFrozenLeaseGainsNothingFromALaterRenewal() {
        renew();
        BooleanSupplier frozen = lease.frozen();
        passMillis(8000);
        renew();
        assertThat(frozen.getAsBoolean()).isTrue();

        passMillis(2000);
        assertThat(frozen.getAsBoolean()).isFalse();
        assertThat(lease.isValid()).isTrue();
    }

    @Test
    void anEndlessLeaseHoldsUntilItIsEnded() {
        lease.renewed(
                Moment.now(loop),
                Leases.forSeconds(10).toBuilder().setEndless(true).build());
        world.run(Duration.ofDays(30));
        assertThat(lease.isValid()).isTrue();

        lease.end();
        assertThat(lease.isValid()).isFalse();
    }
}
