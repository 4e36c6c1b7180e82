package io.flexcache.origin.serve;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.origin.OriginStory;
import io.flexcache.volume.Caller;
import io.flexcache.volume.InodeId;
import org.junit.jupiter.api.Test;

/** The origin calls nothing stable before its disk does. */
class StalledSyncTest extends OriginStory {
    @Test
    void aStableWriteIsAcknowledgedOnlyAfterTheSync() {
        InodeId file = file(origin, InodeId.ROOT, "f", "old");

        assertWaitsForSync(origin, () -> origin.volume.mutate(Caller.ROOT, writing(file, 0, "new")));

        restart(origin);
        assertThat(read(origin, file)).isEqualTo("new");
    }

    @Test
    void aCommitIsAcknowledgedOnlyAfterTheSync() {
        InodeId file = file(origin, InodeId.ROOT, "f", "old");

        assertWaitsForSync(origin, () -> {
            assertThat(world.await(origin.volume.writeUnstable(Caller.ROOT, writing(file, 0, "new")))
                            .stable())
                    .isFalse();
            return origin.volume.commit();
        });

        restart(origin);
        assertThat(read(origin, file)).isEqualTo("new");
    }
}
