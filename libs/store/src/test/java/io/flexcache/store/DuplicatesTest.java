package io.flexcache.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.store.data.Extents;
import io.flexcache.store.schema.Extent;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.VolumeException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class DuplicatesTest {
    private static final int MIB = 1 << 20;
    private static final int BLOCK = Extents.BLOCK_BYTES;

    @TempDir
    Path folder;

    private static InodeId written(Fixture fixture, String name, byte[] content) {
        InodeId file = fixture.create(name);
        fixture.write(file, 0, content);
        return file;
    }

    private static void truncate(Fixture fixture, InodeId file, int size) {
        fixture.apply(new Mutation.SetAttributes(file, NewAttributes.ofSize(size), null));
    }

    @Test
    void equalDataIsStoredOnceAcrossACrashAndFreedWithItsLastUser() throws IOException {
        byte[] content = Fixture.random(1, MIB);
        try (var fixture = new Fixture(folder)) {
            fixture.node.deduplicate(true);
            InodeId first = written(fixture, "first", content);
            long once = fixture.liveBytes();
            fixture.crash();
            fixture.open();
            fixture.node.deduplicate(true);
            InodeId second = written(fixture, "second", content);
            assertThat(fixture.liveBytes()).isEqualTo(once);
            assertThat(fixture.get(() -> fixture.store().extentTable().sharedBytes()))
                    .isEqualTo(MIB);

            truncate(fixture, first, 0);
            assertThat(fixture.read(second)).isEqualTo(content);
            truncate(fixture, second, 0);
            assertThat(fixture.liveBytes()).isZero();
            assertThat(fixture.read(written(fixture, "third", content))).isEqualTo(content);
        }
    }

    @Test
    void writingADamagedFileAgainDoesNotShareTheDamage() throws IOException {
        byte[] content = Fixture.random(1, BLOCK);
        try (var fixture = new Fixture(folder)) {
            fixture.node.deduplicate(true);
            InodeId file = written(fixture, "file", content);
            Extent.Stored block = fixture.firstBlock(file);
            fixture.flipBit(block.segment(), block.offset() + 100);
            assertThatThrownBy(() -> fixture.read(file)).isInstanceOf(VolumeException.class);
            assertThat(fixture.read(written(fixture, "again", content))).isEqualTo(content);
        }
    }

    /** It writes more than the disk holds, so compaction moves shared blocks too. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void filesOfFewBlocksReadAsWrittenThroughCutsCrashesAndCompaction(int seed) throws IOException {
        var random = new Random(seed);
        try (var fixture = new Fixture(folder)) {
            List<InodeId> files = IntStream.range(0, 4)
                    .mapToObj(number -> fixture.create("f" + number))
                    .toList();
            byte[][] expected = new byte[files.size()][0];
            for (int step = 0; step < 500; step++) {
                fixture.node.deduplicate(true);
                fixture.node.compress(seed == 2);
                int at = random.nextInt(files.size());
                int choice = random.nextInt(100);
                if (choice == 0) {
                    fixture.crash();
                    fixture.open();
                } else if (choice < 10) {
                    expected[at] = Arrays.copyOf(expected[at], random.nextInt(expected[at].length + 1));
                    truncate(fixture, files.get(at), expected[at].length);
                } else {
                    byte[] data = choice < 30
                            ? Fixture.random(100 + step, random.nextInt(1, MIB))
                            : Fixture.random(random.nextInt(3), BLOCK);
                    Arrays.fill(data, 0, data.length / 3, (byte) 1);
                    int offset = choice < 30 ? random.nextInt(MIB) : BLOCK * random.nextInt(2 * MIB / BLOCK);
                    fixture.write(files.get(at), offset, data);
                    expected[at] = Arrays.copyOf(expected[at], Math.max(expected[at].length, offset + data.length));
                    System.arraycopy(data, 0, expected[at], offset, data.length);
                }
                assertThat(Arrays.mismatch(fixture.read(files.get(at)), expected[at]))
                        .as("step %d", step)
                        .isEqualTo(-1);
            }
            assertThat(fixture.get(() -> fixture.store().extentTable().sharedBytes()))
                    .isPositive();
            files.forEach(file -> truncate(fixture, file, 0));
            assertThat(fixture.liveBytes()).isZero();
        }
    }
}
