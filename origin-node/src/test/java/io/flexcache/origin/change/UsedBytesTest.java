package io.flexcache.origin.change;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.origin.OriginStory;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import org.junit.jupiter.api.Test;

/** What files are said to hold. */
class UsedBytesTest extends OriginStory {
    @Test
    void aFileOfVeryManyExtentsIsCountedInSteps() {
        InodeId comb = sparse(origin, "comb", 1 << 20);
        for (int i = 0; i < 3000; i++) {
            write(origin, comb, 100L * i, "x");
        }
        mutate(origin, new Mutation.Allocate(comb, 50, 299_950));
        assertThat(used(origin, comb)).isEqualTo(299_951);
        mutate(origin, new Mutation.Deallocate(comb, 200, 500_000));
        assertThat(used(origin, comb)).isEqualTo(151);
        assertThat(origin.store.reservations().allBytes()).isEqualTo(149);
    }

    @Test
    void aRestoreBringsBackNoRoomThatIsNoLongerKept() {
        InodeId file = file(origin, InodeId.ROOT, "file", "abc");
        mutate(origin, new Mutation.Allocate(file, 0, 64 << 10));
        world.await(origin.origin.snapshots().create("s", ""));
        write(origin, file, 3, "def");
        world.await(origin.origin.snapshots().restores().restore("s"));
        pass(3);

        assertThat(used(origin, file)).isEqualTo(3);
        assertThat(origin.store.reservations().allBytes()).isZero();
    }
}
