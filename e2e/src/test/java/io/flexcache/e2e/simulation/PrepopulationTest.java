package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.PrepopulateRequest;
import io.flexcache.admin.api.Prepopulation;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PrepopulationTest extends Story {
    private static final String CONTENT = "x".repeat(2000);

    private Prepopulation ask(String path) {
        return world.await(east.cacheAdmin()
                .prepopulations()
                .start(new PrepopulateRequest("job", List.of(path), List.of(), true)));
    }

    private List<InodeId> tree(int folders, int filesEach) {
        List<InodeId> files = new ArrayList<>();
        InodeId top = make(origin, InodeId.ROOT, "set", FileType.DIRECTORY);
        for (int i = 0; i < folders; i++) {
            InodeId folder = make(west, top, "d" + i, FileType.DIRECTORY);
            IntStream.range(0, filesEach).forEach(n -> files.add(file(west, folder, "f" + n, CONTENT)));
        }
        return files;
    }

    @Test
    void itTakesAFewRoundTripsForEachLevelAndNotOneForEachFile() {
        start(1024, 512);
        tree(20, 20);
        flush(west);
        ask("/set");
        pass(8);
        assertThat(ask("/set").phase()).isEqualTo(Prepopulation.Phase.SUCCEEDED);
        assertThat(ask("/set").done()).isEqualTo(new Prepopulation.Count(400, 400 * 2000));
    }

    @Test
    void itOutlastsBrokenLinksAndPowerCutsAndGetsWhatIsDirtyElsewhere() {
        List<InodeId> files = tree(5, 10);
        cutOff(east);
        pass(15);
        assertThat(ask("/set").reason()).isEqualTo("OriginUnreachable");
        east.wan.freeze(0);
        for (int i = 0; i < 30; i++) {
            world.run(Duration.ofMillis(100L * i));
            if (world.chance(0.5)) {
                restart(east);
            } else {
                east.wan.cut();
            }
        }
        pass(30);
        assertThat(ask("/set").phase()).isEqualTo(Prepopulation.Phase.SUCCEEDED);
        files.forEach(file -> assertThat(read(east, file)).isEqualTo(CONTENT));
        assertThat(status(east).misses()).isZero();
    }

    @Test
    void itGivesWayWhileAClientMissesAndThenTakesTheLinkAgain() {
        start(4096, 2048);
        InodeId large = make(origin, InodeId.ROOT, "large", FileType.FILE);
        mutate(origin, new Mutation.SetAttributes(large, NewAttributes.ofSize(1 << 20), null));
        var background = east.cache.newBackgroundFetch();
        Attributes file = world.await(east.volume.attributes(large));
        var _ = background.fetch(file, 0, 128 << 10);
        assertThat(background.hasRoom()).isTrue();

        cutOff(east);
        var _ = east.volume.read(Caller.ROOT, large, 512 << 10, ByteBuffer.allocate(1));
        world.run(Duration.ofMillis(1));
        assertThat(background.hasRoom()).isFalse();
        pass(2);
        assertThat(background.hasRoom()).isTrue();
    }
}
