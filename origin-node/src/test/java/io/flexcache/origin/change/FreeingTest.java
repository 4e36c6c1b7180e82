package io.flexcache.origin.change;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.origin.OriginStory;
import io.flexcache.volume.Caller;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.loop.Futures;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** Nobody waits behind the freeing of unrelated space. */
class FreeingTest extends OriginStory {
    private InodeId fragmented(String name, int extents) {
        InodeId file = make(origin, InodeId.ROOT, name, FileType.FILE);
        for (int i = 0; i < extents; i++) {
            world.await(origin.volume.writeUnstable(Caller.ROOT, writing(file, i, "x")));
        }
        return file;
    }

    @Test
    void aTruncatedFileIsClearedAheadOfARemovedOne() {
        int step = origin.store.geometry().rowsPerStep();
        InodeId huge = fragmented("huge", 30 * step);
        InodeId small = fragmented("small", 3 * step);

        Futures.detach(origin.volume.mutate(Caller.ROOT, removing("huge")));
        Futures.detach(
                origin.volume.mutate(Caller.ROOT, new Mutation.SetAttributes(small, NewAttributes.ofSize(0), null)));
        assertThat(world.<Boolean>await(origin.volume
                        .writeUnstable(Caller.ROOT, writing(small, 0, "new"))
                        .thenApply(_ -> origin.store.extents().isClearing(huge.value()))))
                .isTrue();
    }

    @Test
    void aSnapshotIsTakenWhileARemovedFileIsClearedAndOnlyEarlierOnesKeepIt() {
        int bytes = 30 * origin.store.geometry().rowsPerStep();
        InodeId huge = fragmented("huge", bytes);
        world.await(origin.origin.snapshots().create("before", ""));
        world.await(origin.volume.writeUnstable(Caller.ROOT, writing(huge, bytes, "later")));

        Futures.detach(origin.volume.mutate(Caller.ROOT, removing("huge")));
        world.runUntil(() -> origin.store.tree().find(huge).isEmpty(), Duration.ofMinutes(1));
        Futures.detach(origin.origin.snapshots().create("after", ""));
        world.runUntil(() -> origin.store.catalog().named("after").isPresent(), Duration.ofMinutes(1));
        assertThat(origin.store.extents().isClearing(huge.value())).isTrue();

        world.runUntil(() -> !origin.store.extents().isClearingAny(), Duration.ofHours(1));
        assertThat(origin.store.versions().keptBytes()).isEqualTo(bytes);
        world.await(origin.origin.snapshots().restores().restore("before"));
        assertThat(read(origin, huge, 0, bytes + 5)).isEqualTo("x".repeat(bytes));
    }
}
