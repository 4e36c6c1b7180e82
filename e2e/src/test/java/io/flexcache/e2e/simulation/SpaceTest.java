package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.Quota;
import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Copy;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What files and volumes are said to hold, and what a full one still takes. */
class SpaceTest extends Story {
    private static final int KIB = 1 << 10;

    private long free() {
        return world.await(origin.volume.space()).freeBytes();
    }

    private void fill(Site site, InodeId file, long offset, int length) {
        for (int done = 0; done < length; done += 4 * KIB) {
            write(site, file, offset + done, "x".repeat(Math.min(4 * KIB, length - done)));
        }
    }

    private void quota(long bytes) {
        origin.quotas = List.of(new Quota(Quota.Kind.USER, "0", bytes, null));
        origin.origin.apply(origin.originSettings());
        pass(3);
    }

    private InodeId fillTheVolume() {
        InodeId filler = make(origin, InodeId.ROOT, "filler", FileType.FILE);
        for (int round = 0; round < 3; round++) {
            pass(31);
            refused(Failure.NO_SPACE, () -> fill(origin, filler, used(origin, filler), 100 << 20));
        }
        return filler;
    }

    @Test
    void aFullVolumeTakesOverwritesOfCopiedDataOnlyFromItsLastUser() {
        start(64, 64);
        InodeId source = make(origin, InodeId.ROOT, "source", FileType.FILE);
        fill(origin, source, 0, 64 * KIB);
        InodeId target = copyOf(origin, source, "target");
        InodeId third = make(origin, InodeId.ROOT, "third", FileType.FILE);
        fillTheVolume();
        String page = "y".repeat(4 * KIB);

        refused(Failure.NO_SPACE, () -> write(origin, target, 0, page));
        refused(Failure.NO_SPACE, () -> write(around, source, 0, page));
        refused(Failure.NO_SPACE, () -> copy(origin, new Copy(source, 0, third, 0, 0)));
        assertThat(read(origin, target, 0, 64 * KIB)).isEqualTo("x".repeat(64 * KIB));

        mutate(origin, removing("source"));
        pass(5);
        refused(Failure.NO_SPACE, () -> fill(origin, third, 0, 100 << 20));
        for (int at = 0; at < 64 * KIB; at += KIB) {
            write(origin, target, at, "z".repeat(KIB));
        }
        assertThat(read(origin, target, 0, 64 * KIB)).isEqualTo("z".repeat(64 * KIB));
    }

    @Test
    void aFileUsesTheBytesThatItHoldsAtEverySite() {
        for (Site site : List.of(origin, east, around)) {
            InodeId image = sparse(site, "image at " + site, 64 * KIB);
            for (int i = 0; i < 16; i++) {
                fill(site, image, 0, 4 * KIB);
            }
            assertThat(used(site, image)).isEqualTo(4 * KIB);
            fill(site, image, 0, 64 * KIB);
            mutate(site, new Mutation.Deallocate(image, 3 * KIB, 60 * KIB));
            assertThat(used(site, image)).isEqualTo(4 * KIB);
            resize(site, image, 32 * KIB);
            assertThat(List.of(used(site, image), used(origin, image), used(west, image)))
                    .containsOnly(3L * KIB);
        }
    }

    @Test
    void aCacheThatLacksTheRangeIsCorrectedByItsFlush() {
        InodeId image = sparse(origin, "image", 64 * KIB);
        fill(origin, image, 0, 60 * KIB);
        fill(east, image, 0, 16 * KIB);
        mutate(east, new Mutation.Deallocate(image, 32 * KIB, 8 * KIB));
        pass(3);

        assertThat(status(east).writeDelegations()).isEqualTo(1);
        assertThat(used(east, image)).isEqualTo(52 * KIB);
    }

    @Test
    void allocatingMoreThanIsFreeIsRefusedAtEverySite() {
        for (Site site : List.of(origin, east, around)) {
            InodeId file = make(site, InodeId.ROOT, "at " + site, FileType.FILE);
            refused(Failure.NO_SPACE, () -> mutate(site, new Mutation.Allocate(file, 0, 1L << 40)));
            refused(Failure.NO_SPACE, () -> mutate(site, new Mutation.Allocate(file, 0, Long.MAX_VALUE)));
            assertThat(world.await(site.volume.attributes(file)).size()).isZero();
        }
    }

    @Test
    void whatWasAllocatedCanBeWrittenOnAFullVolumeAndIsFreedWithItsFile() {
        start(128, 64);
        InodeId file = make(east, InodeId.ROOT, "file", FileType.FILE);
        cutOff(east);
        mutate(east, new Mutation.Allocate(file, 0, 256 * KIB));
        assertThat(used(east, file)).isEqualTo(256 * KIB);
        reconnect(east);
        restart(origin);
        pass(15);
        InodeId spare = make(origin, InodeId.ROOT, "spare", FileType.FILE);
        mutate(origin, new Mutation.Allocate(spare, 0, 512 * KIB));
        fillTheVolume();

        fill(east, file, 0, 128 * KIB);
        fill(origin, file, 128 * KIB, 128 * KIB);
        assertThat(read(west, file, 0, 256 * KIB)).isEqualTo("x".repeat(256 * KIB));

        mutate(origin, new Mutation.Remove(InodeId.ROOT, Bytes.of("spare"), false));
        pass(31);
        assertThat(free()).isGreaterThan(400 * KIB);
    }

    @Test
    void aFullVolumeIsRewrittenInPlaceUnlessASnapshotHoldsTheData() {
        start(128, 64);
        InodeId filler = fillTheVolume();
        long size = used(origin, filler);
        for (int i = 0; i < 3000; i++) {
            write(world.any(List.of(origin, east)), filler, world.random.nextLong(size - 100), "y".repeat(100));
        }
        pass(31);
        assertThat(origin.store.segments().totalBytes())
                .isLessThanOrEqualTo(origin.store.geometry().limitBytes());

        world.await(origin.origin.snapshots().create("s", ""));
        refused(Failure.NO_SPACE, () -> fill(origin, filler, 0, (int) size));
    }

    @Test
    void rewritingIsNeverRefusedByAQuota() {
        InodeId image = sparse(origin, "image", 1 << 20);
        fill(origin, image, 0, 32 * KIB);
        InodeId allocated = sparse(origin, "allocated", 1 << 20);
        mutate(origin, new Mutation.Allocate(allocated, 0, 32 * KIB));
        quota(64 * KIB);

        for (Site site : List.of(east, around, west, origin)) {
            for (int i = 0; i < 3; i++) {
                fill(site, allocated, 0, 32 * KIB);
                fill(site, image, 0, 32 * KIB);
            }
            refused(Failure.OVER_QUOTA, () -> write(site, image, 32 * KIB, "x"));
            refused(Failure.OVER_QUOTA, () -> mutate(site, new Mutation.Allocate(image, 0, 33 * KIB)));
        }
    }

    @Test
    void theUpperBoundsThatEarlierFormatsStoredAreCountedAgain() {
        InodeId file = file(origin, InodeId.ROOT, "file", "data");
        resize(origin, file, 100_000);
        origin.store
                .tree()
                .put(origin.store.tree().get(file).edit().usedBytes(100_000).build());
        origin.store.tables().delete(OriginSchema.RECOUNTED_UP_TO);
        world.await(origin.store.sync());

        restart(origin);
        pass(15);

        assertThat(world.await(around.volume.attributes(file)).usedBytes()).isEqualTo(4);
    }
}
