package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.store.table.Codec;
import io.flexcache.store.table.Schema;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A node whose disk fails acknowledges nothing more, goes on with what is safe, and recovers by itself. */
class FailedDiskTest extends Story {
    private void fail(Site site, boolean full) {
        site.disk.full = full;
        site.disk.failing = !full;
        site.store.tables().add(Schema.ofNode().cell("n", Codec.EMPTY, "a row that nothing reads"));
        Futures.detach(site.store.tables().checkpoint());
        pass(2);
        assertThat(site.store.problem()).contains(full ? "No space left" : "Simulated");
    }

    private void mend(Site site) {
        site.disk.full = false;
        site.disk.failing = false;
        pass(10);
        assertThat(site.store.problem()).isNull();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void cachesGoOnReadingFromAnOriginThatTakesNoWrites(boolean full) {
        InodeId warm = file(origin, InodeId.ROOT, "warm", "cached");
        file(origin, InodeId.ROOT, "cold", "not cached");
        InodeId mine = file(east, InodeId.ROOT, "mine", "old");
        assertThat(read(around, warm)).isEqualTo("cached");
        pass(2);
        fail(origin, full);

        write(east, mine, 0, "new");
        refused(Failure.IO, () -> write(around, warm, 0, "change"));
        for (int second = 0; second < 60; second += 5) {
            pass(5);
            assertThat(sites.caches).allMatch(cache -> status(cache).connected());
            assertThat(List.of(read(around, warm), read(east, warm))).containsOnly("cached");
        }
        restart(west);
        assertThat(read(west, find(west, "cold"))).isEqualTo("not cached");
        assertThat(status(east).dirtyChanges()).isPositive();

        mend(origin);
        write(around, warm, 0, "change");
        assertThat(status(east).dirtyChanges()).isZero();
        restart(origin);
        pass(15);
        assertThat(List.of(read(origin, mine), read(origin, warm))).containsExactly("new", "change");
    }

    @Test
    void aFlushWhoseOwnRecordFailsIsAppliedWhenItComesAgain() {
        InodeId file = file(east, InodeId.ROOT, "file", "old");
        flush(east);
        pass(5);
        origin.disk.refusesWritesOver = 2000;
        write(east, file, 0, "x".repeat(3000));
        Futures.detach(east.cacheAdmin().flush());
        assertThat(world.runUntil(() -> origin.store.problem() != null, Duration.ofMinutes(1)))
                .isTrue();

        origin.disk.refusesWritesOver = Integer.MAX_VALUE;
        pass(30);
        write(east, file, 3000, "y");
        flush(east);

        assertThat(read(origin, file)).isEqualTo("x".repeat(3000) + "y");
    }

    @Test
    void whatTheOriginCouldNotSyncReachesNoCacheUntilItHas() {
        InodeId file = file(origin, InodeId.ROOT, "file", "old");
        world.await(origin.volume.writeUnstable(Caller.ROOT, writing(file, 0, "new")));
        fail(origin, false);
        refused(Failure.TRY_LATER, () -> read(around, file));

        mend(origin);
        world.await(origin.volume.commit());
        restart(origin);
        pass(15);
        assertThat(read(around, file)).isEqualTo("new");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCacheWritesBackAgainOnceItsDiskWorks(boolean full) {
        InodeId file = file(east, InodeId.ROOT, "file", "old");
        fail(east, full);
        refused(Failure.IO, () -> write(east, file, 0, "bad"));

        mend(east);
        write(east, file, 3, " and new");
        restart(east);
        pass(15);
        assertThat(read(origin, file)).isEqualTo("old and new");
    }
}
