package io.flexcache.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.store.crypto.KeyFiles;
import io.flexcache.store.data.Extents;
import io.flexcache.store.folder.Check;
import io.flexcache.store.schema.Extent;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.volume.Copy;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Attempts;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class SharedDataTest {
    private static final int MIB = 1 << 20;
    private static final int BLOCK = Extents.BLOCK_BYTES;

    @TempDir
    Path folder;

    private static InodeId copyOf(Fixture fixture, InodeId source, String name) {
        InodeId target = fixture.create(name);
        fixture.copy(new Copy(source, 0, target, 0, 0));
        return target;
    }

    private static void empty(Fixture fixture, InodeId file) {
        fixture.apply(new Mutation.SetAttributes(file, NewAttributes.ofSize(0), null));
    }

    private static long shared(Fixture fixture) {
        return fixture.get(() -> fixture.store().extentTable().sharedBytes());
    }

    private static List<Extent> pool(Fixture fixture) {
        return fixture.get(() -> fixture.store().extents().stored(Extent.POOL, 0, Long.MAX_VALUE, 10_000));
    }

    private static void assertHolds(Fixture fixture, InodeId file, byte[] expected) {
        assertThat(Arrays.mismatch(fixture.read(file), expected)).isEqualTo(-1);
    }

    @Test
    void sharedDataCountsOnceAndIsFreedWithItsLastUser() {
        try (var fixture = new Fixture(folder)) {
            InodeId source = fixture.create("source");
            fixture.write(source, 0, Fixture.random(1, MIB));
            long once = fixture.liveBytes();
            InodeId first = copyOf(fixture, source, "first");
            InodeId second = copyOf(fixture, first, "second");
            assertThat(fixture.liveBytes()).isEqualTo(once);
            assertThat(shared(fixture)).isEqualTo(2L * MIB);

            empty(fixture, source);
            empty(fixture, first);
            assertThat(fixture.liveBytes()).isEqualTo(once);
            assertThat(shared(fixture)).isZero();
            assertHolds(fixture, second, Fixture.random(1, MIB));

            empty(fixture, second);
            assertThat(fixture.liveBytes()).isZero();
        }
    }

    @Test
    void aSmallCopyKeepsOnlyItsOwnPagesOfABlock() {
        try (var fixture = new Fixture(folder)) {
            InodeId source = fixture.create("source");
            InodeId target = fixture.create("target");
            byte[] data = Fixture.random(1, BLOCK);
            fixture.write(source, 0, data);
            fixture.copy(new Copy(source, 8000, target, 0, 500));

            empty(fixture, source);

            assertThat(pool(fixture)).extracting(Extent::length).containsExactly(8192L);
            assertHolds(fixture, target, Arrays.copyOfRange(data, 8000, 8500));
        }
    }

    @Test
    void compactionMovesSharedDataOnceThoughItIsEncryptedAndCompressedAndACrashKeepsItShared() throws IOException {
        var keys = new KeyFiles(Files.writeString(folder.resolve("key"), "k".repeat(32)), null);
        Path data = folder.resolve("data");
        byte[] content = Fixture.random(1, 4 * BLOCK);
        Arrays.fill(content, 0, BLOCK + BLOCK / 2, (byte) 'x');
        try (var fixture = new Fixture(data, keys)) {
            fixture.node.compress(true);
            InodeId source = fixture.create("source");
            InodeId churn = fixture.create("churn");
            fixture.write(source, 0, content);
            long once = fixture.liveBytes();
            List<InodeId> copies = IntStream.range(0, 20)
                    .mapToObj(number -> copyOf(fixture, source, "copy" + number))
                    .toList();
            List<Extent> before = pool(fixture);
            fixture.node.compress(false);

            // Each write leaves a third of itself live, so the log fills, and the shared data's segment is the
            // sparsest.
            for (long round = 0; pool(fixture).stream().anyMatch(before::contains); round++) {
                assertThat(round).isLessThan(100);
                fixture.write(churn, round * 5 * BLOCK, Fixture.random(2, MIB));
            }
            empty(fixture, churn);
            fixture.crash();
            fixture.open();

            assertThat(fixture.liveBytes()).isEqualTo(once);
            assertHolds(fixture, source, content);
            copies.forEach(copy -> assertHolds(fixture, copy, content));
        }
        assertThat(Check.run(data, keys).problems()).isEmpty();
    }

    @Test
    void aCopyThatACrashInterruptsReadsWholeAtOnceAndIsFinishedByTheNextStart() throws IOException {
        int blocks = 300;
        byte[] content = Fixture.random(1, blocks * BLOCK);
        var fixture = new Fixture(folder);
        InodeId source = fixture.create("source");
        InodeId target = fixture.create("target");
        for (int at = 0; at < content.length; at += 10 * BLOCK) {
            fixture.write(source, at, Arrays.copyOfRange(content, at, at + 10 * BLOCK));
        }
        long once = fixture.liveBytes();
        ByteBuffer early = ByteBuffer.allocate(content.length);
        fixture.on(() -> Attempts.untilDone(fixture.node.loop(), () -> {
            Store store = fixture.store();
            store.copier().onBegin(() -> {});
            fixture.beginCopy(new Copy(source, 0, target, 0, 0));
            assertThat(store.isReadyFor(List.of(source))).isFalse();
            assertThat(store.isReadyFor(List.of(target))).isFalse();
            var read = store.reader().read(store.extents().list(target.value(), 0, content.length), 0, early);
            return read.thenCombine(store.sync(), (damage, _) -> damage);
        }));
        assertThat(Arrays.mismatch(early.array(), content)).isEqualTo(-1);
        fixture.crash();
        assertThat(Check.run(folder))
                .extracting(Check.Report::problems, Check.Report::bytes)
                .containsExactly(List.of(), 2L * content.length);

        try (var again = Fixture.reopen(folder, KeyFiles.NONE)) {
            assertThat(again.liveBytes()).isEqualTo(once);
            assertThat(shared(again)).isEqualTo(content.length);
            empty(again, source);
            assertHolds(again, target, content);
        }
    }

    @Test
    void damageToSharedDataIsNeverServedAndCheckNamesEachFile() throws IOException {
        try (var fixture = new Fixture(folder)) {
            InodeId source = fixture.create("source");
            fixture.write(source, 0, Fixture.random(1, BLOCK));
            Extent.Stored block = fixture.firstBlock(source);
            InodeId target = copyOf(fixture, source, "target");

            fixture.flipBit(block.segment(), block.offset() + 9);

            assertThatThrownBy(() -> fixture.read(target)).isInstanceOf(VolumeException.class);
        }
        assertThat(Check.run(folder).problems())
                .containsExactly("/source: bytes 0 to 65536 are damaged", "/target: bytes 0 to 65536 are damaged");
    }

    @Test
    void unalignedCopiesWritesAndHolesNeverShowInAnotherFileAndLeaveNothingBehind() {
        int size = 5 * BLOCK;
        var random = new Random(7);
        try (var fixture = new Fixture(folder)) {
            List<InodeId> files = Stream.of("a", "b", "c").map(fixture::create).toList();
            var expected = new byte[files.size()][size];
            files.forEach(file -> fixture.apply(new Mutation.SetAttributes(file, NewAttributes.ofSize(size), null)));
            for (int round = 0; round < 160; round++) {
                int to = random.nextInt(files.size());
                int from = random.nextInt(files.size());
                int length = 1 + random.nextInt(random.nextBoolean() ? 5000 : 2 * BLOCK);
                int start = random.nextInt(size - length);
                int sourceStart = random.nextInt(size - length);
                if (round % 4 == 0) {
                    fixture.write(files.get(to), start, Fixture.random(round, length));
                    System.arraycopy(Fixture.random(round, length), 0, expected[to], start, length);
                } else if (round % 9 == 0) {
                    fixture.apply(new Mutation.Deallocate(files.get(to), start, length));
                    Arrays.fill(expected[to], start, start + length, (byte) 0);
                } else if (from != to || Math.abs(start - sourceStart) >= length) {
                    fixture.copy(new Copy(files.get(from), sourceStart, files.get(to), start, length));
                    System.arraycopy(expected[from], sourceStart, expected[to], start, length);
                }
                assertHolds(fixture, files.get(from), expected[from]);
                assertHolds(fixture, files.get(to), expected[to]);
            }

            files.forEach(file -> empty(fixture, file));

            assertThat(fixture.liveBytes()).isZero();
            assertThat(fixture.get(() -> fixture.store().tables().rows(StoreSchema.PAGE_USERS.all())))
                    .isEmpty();
            assertThat(fixture.get(() -> fixture.store().tables().get(StoreSchema.ALL_SHARED)))
                    .isEqualTo(new StoreSchema.SharedTotals(0, 0));
        }
    }
}
