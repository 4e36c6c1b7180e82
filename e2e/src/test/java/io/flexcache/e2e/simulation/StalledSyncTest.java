package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.volume.Caller;
import io.flexcache.volume.InodeId;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** Nothing is acknowledged through a cache before the disk that it depends on has synced. */
class StalledSyncTest extends Story {
    private InodeId heldBy(Site cache) {
        InodeId file = file(cache, InodeId.ROOT, "f", "old");
        pass(5);
        assertThat(cache.cache.delegations().writer(file)).isNotNull();
        assertThat(status(cache).dirtyChanges()).isZero();
        return file;
    }

    @Test
    void aWriteBackCacheAcknowledgesAStableWriteOnlyAfterItsOwnSync() {
        InodeId file = heldBy(east);
        cutOff(east);

        assertWaitsForSync(east, () -> east.volume.mutate(Caller.ROOT, writing(file, 0, "new")));

        restart(east);
        assertThat(read(east, file)).isEqualTo("new");
    }

    @Test
    void aWriteAroundCacheAcknowledgesAStableWriteOnlyAfterTheOriginsSync() {
        InodeId file = file(around, InodeId.ROOT, "f", "old");

        assertWaitsForSync(origin, () -> around.volume.mutate(Caller.ROOT, writing(file, 0, "new")));

        restart(origin);
        pass(15);
        assertThat(read(origin, file)).isEqualTo("new");
    }

    @Test
    void aChangeStaysDirtyUntilTheOriginHasSyncedItsFlush() {
        InodeId file = heldBy(east);
        Runnable release = origin.disk.stallSyncs();
        write(east, file, 0, "newer");
        assertThat(world.runUntil(() -> origin.store.tree().get(file).size() == 5, Duration.ofSeconds(5)))
                .as("the flush has arrived")
                .isTrue();
        pass(3);
        assertThat(status(east).dirtyChanges()).isOne();

        release.run();
        pass(2);
        assertThat(status(east).dirtyChanges()).isZero();
        restart(origin);
        assertThat(origin.store.tree().get(file).size()).isEqualTo(5);
    }
}
