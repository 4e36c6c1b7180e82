package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The freeing of a file waits for no cache that cannot need it. */
class FreeingTest extends Story {
    private boolean isKept(InodeId file) {
        return origin.store.tree().find(file).isPresent();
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
