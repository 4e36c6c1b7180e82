package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Owner;
import io.flexcache.volume.sharing.Sharing;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A silent client's claims stand until somebody at any site wants one, and then cost that request no refusal. */
class SilentClientsTest extends Story {
    private static final Owner HOLDER = new Owner(Bytes.of("holder"), Bytes.of("program"));
    private static final Owner RIVAL = new Owner(Bytes.of("rival"), Bytes.of("program"));

    private InodeId file;
    private int wanted;

    private static Sharing at(Site site) {
        return site.volume.sharing();
    }

    private boolean locks(Site site, Owner owner, long offset) {
        return world.await(at(site).lock(file, new Claim.Lock(owner, offset, offset, true)))
                .isEmpty();
    }

    private void holdAndFallSilent(Site home, Runnable whenWanted) {
        file = file(origin, InodeId.ROOT, "f", "text");
        assertThat(locks(home, HOLDER, 0)).isTrue();
        at(home).fellSilent(HOLDER.client(), () -> {
            wanted++;
            whenWanted.run();
        });
        pass(3);
    }

    private void holdAndDie(Site home) {
        holdAndFallSilent(home, () -> Futures.detach(at(home).releaseClient(HOLDER.client())));
    }

    /** The first argument is the holder's site, and the second the rival's. */
    @ParameterizedTest
    @CsvSource({"0, 0", "0, 1", "0, 3", "1, 0", "1, 1", "1, 3", "3, 0", "3, 1", "3, 3"})
    void lockGoesOnlyToSomebodyWhoWantsThoseBytes(int home, int other) {
        holdAndDie(sites.all().get(home));
        assertThat(locks(sites.all().get(other), RIVAL, 1)).isTrue();
        assertThat(wanted).isZero();
        assertThat(locks(sites.all().get(other), RIVAL, 0)).isTrue();
        assertThat(wanted).isPositive();
    }

    @ParameterizedTest
    @CsvSource({"0, 1", "1, 0", "1, 1", "3, 1"})
    void reservationGivesWayToAnOpen(int home, int other) {
        Site site = sites.all().get(home);
        holdAndDie(site);
        world.await(at(site).open(file, new Claim.Open(HOLDER, Claim.Open.READ, Claim.Open.WRITE)));
        world.await(at(sites.all().get(other)).open(file, new Claim.Open(RIVAL, Claim.Open.WRITE, 0)));
        assertThat(wanted).isPositive();
    }

    @Test
    void clientThatSpeaksJustInTimeKeepsItsLock() {
        holdAndFallSilent(east, () -> at(east).heardFrom(HOLDER.client()));
        assertThat(locks(west, RIVAL, 0)).isFalse();
        assertThat(locks(origin, RIVAL, 0)).isFalse();
        assertThat(wanted).isEqualTo(1);
    }

    @Test
    void cacheThatIsCutOffKeepsItsClientsLocksAndARestartedOriginHearsOfTheSilenceAgain() {
        holdAndDie(east);
        assertThat(locks(origin, RIVAL, 1)).isTrue();
        cutOff(east);
        pass(30);
        assertThat(locks(west, RIVAL, 0)).isFalse();
        restart(origin);
        reconnect(east);
        assertThat(locks(west, RIVAL, 0)).isTrue();
    }

    @Test
    void cacheOfAnOlderOriginEndsASilentClientUnasked() {
        east.dialer = OlderOrigin::new;
        restart(east);
        holdAndDie(east);
        assertThat(locks(origin, RIVAL, 0)).isTrue();
    }
}
