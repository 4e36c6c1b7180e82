package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.loop.Futures;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Nobody waits behind the freeing of unrelated space, and it waits for nobody who cannot need the file. */
class FreeingTest extends Story {
    private InodeId fragmented(String name, int extents) {
        InodeId file = make(origin, InodeId.ROOT, name, FileType.FILE);
        for (int i = 0; i < extents; i++) {
            world.await(origin.volume.writeUnstable(Caller.ROOT, writing(file, i, "x")));
        }
        return file;
    }

    private boolean isKept(InodeId file) {
        return origin.store.tree().find(file).isPresent();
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
        world.runUntil(() -> !isKept(huge), Duration.ofMinutes(1));
        Futures.detach(origin.origin.snapshots().create("after", ""));
        world.runUntil(() -> origin.store.catalog().named("after").isPresent(), Duration.ofMinutes(1));
        assertThat(origin.store.extents().isClearing(huge.value())).isTrue();

        world.runUntil(() -> !origin.store.extents().isClearingAny(), Duration.ofHours(1));
        assertThat(origin.store.versions().keptBytes()).isEqualTo(bytes);
        world.await(origin.origin.snapshots().restores().restore("before"));
        assertThat(read(origin, huge, 0, bytes + 5)).isEqualTo("x".repeat(bytes));
    }

    @Test
    void aRestartedOriginKeepsForAnAbsentCacheOnlyWhatThatMayHaveOpen() {
        InodeId seen = file(origin, InodeId.ROOT, "seen", "data");
        for (int i = 0; i < 300; i++) {
            make(origin, InodeId.ROOT, "padding" + i, FileType.FILE);
        }
        InodeId unseen = file(origin, InodeId.ROOT, "unseen", "data");
        assertThat(read(around, seen)).isEqualTo("data");
        cutOff(around);
        restart(origin);
        pass(15);
        InodeId newer = file(origin, InodeId.ROOT, "newer", "data");

        List.of("seen", "unseen", "newer").forEach(name -> mutate(origin, removing(name)));
        pass(3);
        assertThat(Stream.of(seen, unseen, newer).filter(this::isKept)).containsExactly(seen);
        pass(4000);
        assertThat(isKept(seen)).isFalse();
    }

    @Test
    void manyOrphansGoInManyTurns() {
        InodeId folder = make(origin, InodeId.ROOT, "folder", FileType.DIRECTORY);
        List<InodeId> files = IntStream.range(0, 1000)
                .mapToObj(i -> make(origin, folder, "f" + i, FileType.FILE))
                .toList();
        world.await(around.volume.list(Caller.ROOT, folder, 0, 1000));
        files.forEach(file -> world.await(around.volume.attributes(file)));
        cutOff(around);
        restart(origin);
        pass(15);
        IntStream.range(0, 1000).forEach(i -> mutate(origin, new Mutation.Remove(folder, Bytes.of("f" + i), false)));

        assertThat(files).allMatch(this::isKept);
        world.runUntil(() -> !isKept(files.getFirst()) || !isKept(files.getLast()), Duration.ofHours(2));
        assertThat(files.stream().filter(this::isKept).count()).isBetween(1L, 999L);
        pass(60);
        assertThat(files).noneMatch(this::isKept);
    }
}
