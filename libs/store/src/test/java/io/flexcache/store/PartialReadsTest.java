package io.flexcache.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.store.crypto.KeyFiles;
import io.flexcache.store.data.BlockReader;
import io.flexcache.store.disk.Disk;
import io.flexcache.store.disk.FileDisk;
import io.flexcache.store.schema.Extent;
import io.flexcache.volume.InodeId;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reads of parts of blocks, into direct buffers as clients' are. */
class PartialReadsTest {
    private static final byte[] DATA = Fixture.random(1, 300_001);

    @TempDir
    Path temporary;

    /** Its data lies in a segment that is no longer recent. */
    private static InodeId oldFile(Fixture fixture) {
        InodeId file = fixture.create("f");
        fixture.write(file, 0, DATA);
        InodeId later = fixture.create("later");
        for (int i = 0; i < 5; i++) {
            fixture.write(later, i << 20, Fixture.random(i, 1 << 20));
        }
        return file;
    }

    private static List<BlockReader.Damage> read(Fixture fixture, InodeId file, int offset, ByteBuffer into) {
        Store store = fixture.store();
        return fixture.on(() -> store.reader()
                .read(store.extents().list(file.value(), offset, offset + into.remaining()), offset, into));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anyRangeReadsRightAgainAndAgain(boolean encrypted) throws IOException {
        KeyFiles keys = encrypted
                ? new KeyFiles(Files.writeString(temporary.resolve("key"), "k".repeat(32)), null)
                : KeyFiles.NONE;
        try (var fixture = new Fixture(temporary.resolve("data"), keys)) {
            InodeId file = oldFile(fixture);
            var random = new Random(7);
            ByteBuffer buffer = ByteBuffer.allocateDirect(1 << 17);
            for (int i = 0; i < 2000; i++) {
                int offset = random.nextInt(DATA.length);
                int length = Math.min(1 + random.nextInt(1 << random.nextInt(18)), DATA.length - offset);
                ByteBuffer into = buffer.slice(0, length);
                assertThat(read(fixture, file, offset, into)).isEmpty();
                assertThat(into).isEqualTo(ByteBuffer.wrap(DATA, offset, length));
            }
        }
    }

    @Test
    void damageAfterABlockWasCheckedIsStillFound() throws IOException {
        try (var fixture = new Fixture(temporary.resolve("data"))) {
            InodeId file = oldFile(fixture);
            ByteBuffer page = ByteBuffer.allocateDirect(4096);
            assertThat(read(fixture, file, 0, page)).isEmpty();
            Extent.Stored block = fixture.firstBlock(file);
            fixture.flipBit(block.segment(), block.offset() + 3 * 4096 + 1);

            assertThat(read(fixture, file, 3 * 4096, page)).singleElement().matches(BlockReader.Damage::certain);
            assertThat(read(fixture, file, 2 * 4096 + 2, page)).hasSize(1);
            assertThat(read(fixture, file, 0, page)).isEmpty();
            assertThat(page).isEqualTo(ByteBuffer.wrap(DATA, 0, 4096));
            Store store = fixture.store();
            assertThat(fixture.on(() -> store.reader().verify(store.extents().list(file.value(), 0, 1))))
                    .hasSize(1);
        }
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aCachedReadIsWholeOrNothing() throws IOException {
        // Not in the temporary folder, which may be on a file system that has no such reads.
        Path folder = Files.createTempDirectory(Path.of("target"), "segments");
        var disk = new FileDisk(folder);
        ByteBuffer into = ByteBuffer.allocateDirect(100);
        Disk.Segment segment = disk.create(1, 1);
        segment.write(0, ByteBuffer.wrap(DATA));

        assertThat(segment.readIfCached(5, into)).isTrue();
        assertThat(into).isEqualTo(ByteBuffer.wrap(DATA, 5, 100));
        assertThat(segment.readIfCached(DATA.length - 99, into)).isFalse();
        segment.close();
        assertThat(segment.readIfCached(5, into)).isFalse();
        disk.delete(1);
        Files.delete(folder);
    }
}
