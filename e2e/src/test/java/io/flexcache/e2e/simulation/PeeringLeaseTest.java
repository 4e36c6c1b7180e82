package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.Role;
import io.flexcache.admin.settings.Settings;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A cut-off cache serves its copies for the lease that the origin is set to, and writers wait as long. */
class PeeringLeaseTest extends Story {
    private InodeId file;

    private void setLease(String lease) {
        origin.origin.apply(Settings.defaults(Role.ORIGIN)
                .with(Map.of("peeringLease", lease))
                .origin());
    }

    private void readUnderAMinutesLeaseAndCutOff() {
        file = file(origin, InodeId.ROOT, "f", "old");
        setLease("1m");
        pass(3);
        assertThat(read(around, file)).isEqualTo("old");
        assertThat(status(around).originSettings().describe()).containsEntry("peeringLease", "60s");
        cutOff(around);
    }

    private void assertTheMinuteIsKept() {
        pass(30);
        assertThat(read(around, file)).isEqualTo("old");
        refused(Failure.TRY_LATER, () -> write(origin, file, 0, "new"));
        pass(30);
        write(origin, file, 0, "new");
        refused(Failure.TRY_LATER, () -> read(around, file));
    }

    @Test
    void longerLeaseHoldsAtBothEnds() {
        readUnderAMinutesLeaseAndCutOff();
        assertTheMinuteIsKept();
    }

    @Test
    void leaseThatWasGivenOutlastsARestartWithAShorterOne() {
        readUnderAMinutesLeaseAndCutOff();
        restart(origin);
        assertTheMinuteIsKept();
    }

    @Test
    void shorterLeaseHoldsOnceTheLongerHasRunOut() {
        readUnderAMinutesLeaseAndCutOff();
        reconnect(around);
        setLease("8s");
        pass(70);
        read(around, file);
        cutOff(around);
        restart(origin);
        pass(6);
        write(origin, file, 0, "new");
    }
}
