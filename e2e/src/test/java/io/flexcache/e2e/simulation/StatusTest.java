package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.RevokeRequest;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import org.junit.jupiter.api.Test;

/** What the nodes say of themselves while a cache is lost. */
class StatusTest extends Story {
    private long blockedBy(Site cache) {
        return world.await(origin.originAdmin().status())
                .caches()
                .get(sites.caches.indexOf(cache))
                .blockedFiles();
    }

    @Test
    void filesThatALostCacheHoldsCountWhileTheyAreAskedForAndOnlyOnce() {
        InodeId first = file(east, InodeId.ROOT, "first", "text");
        InodeId second = file(east, InodeId.ROOT, "second", "text");
        file(east, InodeId.ROOT, "unwanted", "text");
        cutOff(east);
        pass(40);
        assertThat(blockedBy(east)).isZero();

        refused(Failure.TRY_LATER, () -> read(origin, first));
        refused(Failure.TRY_LATER, () -> read(west, first));
        refused(Failure.TRY_LATER, () -> read(origin, second));
        pass(10);
        assertThat(blockedBy(east)).isEqualTo(2);
        assertThat(blockedBy(west)).isZero();

        pass(30);
        assertThat(blockedBy(east)).isZero();
    }

    @Test
    void silentCacheCountsBeforeItsLinkIsGivenUpAndARevokeEndsThat() {
        InodeId file = file(east, InodeId.ROOT, "file", "text");
        cutOff(east);
        refused(Failure.TRY_LATER, () -> read(origin, file));
        pass(2);

        assertThat(world.await(origin.originAdmin().status())
                        .caches()
                        .getFirst()
                        .connected())
                .isTrue();
        assertThat(blockedBy(east)).isOne();

        world.await(origin.originAdmin().revoke(new RevokeRequest("/file", null, true)));
        assertThat(blockedBy(east)).isZero();
    }

    @Test
    void recallThatWasAnsweredAndLeaseThatHasLapsedBlockNothing() {
        InodeId file = file(east, InodeId.ROOT, "file", "text");
        assertThat(read(origin, file)).isEqualTo("text");
        cutOff(east);
        pass(7);
        assertThat(blockedBy(east)).isZero();

        write(origin, file, 0, "more");

        assertThat(blockedBy(east)).isZero();
    }

    @Test
    void restartedOriginNamesTheCacheWhoseEndlessLeaseItWaitsFor() {
        origin.globalFileLocking = true;
        origin.origin.apply(origin.originSettings());
        InodeId file = file(origin, InodeId.ROOT, "file", "text");
        pass(3);
        cutOff(east);
        restart(origin);
        pass(15);

        refused(Failure.TRY_LATER, () -> write(origin, file, 0, "more"));

        assertThat(blockedBy(east)).isOne();
        assertThat(blockedBy(west)).isZero();
        reconnect(east);
        assertThat(blockedBy(east)).isZero();
    }

    @Test
    void cacheThatRestartsCutOffKnowsItsDirtyDatasAgeButNoRoundTrip() {
        InodeId file = file(east, InodeId.ROOT, "file", "old");
        assertThat(status(east).roundTripMillis()).isPositive();
        cutOff(east);
        write(east, file, 0, "new");
        pass(600);
        assertThat(status(east).roundTripMillis()).isNaN();

        restart(east);

        assertThat(status(east).oldestDirtySeconds()).isBetween(570L, 630L);
        assertThat(status(east).roundTripMillis()).isNaN();
        assertThat(status(east).originSettings()).isNotNull();
    }

    @Test
    void cacheThatHasNeverHeardItsOriginDoesNotPassDefaultsForItsSettings() {
        var fresh = new Site(world, 9, origin, 64);
        origin.kill(true);
        fresh.start();

        assertThat(status(fresh).originSettings()).isNull();
    }
}
