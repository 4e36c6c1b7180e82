package io.flexcache.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.store.crypto.KeyFiles;
import io.flexcache.store.folder.Check;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.store.folder.OpenNode;
import io.flexcache.store.schema.Extent;
import io.flexcache.store.table.Codec;
import io.flexcache.store.table.KeyCodec;
import io.flexcache.store.table.Schema;
import io.flexcache.store.table.Table;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.UserError;
import io.flexcache.volume.VolumeException;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoreTest {
    @TempDir
    Path folder;

    @Test
    void aFileReadsAsItsWritesTruncationsAndHolesLeftItThroughCrashes() throws IOException {
        var random = new Random(7);
        var expected = new byte[0];
        try (var fixture = new Fixture(folder)) {
            InodeId file = fixture.create("f");
            for (int step = 0; step < 300; step++) {
                int offset = random.nextInt(400_000);
                int length = 1 + random.nextInt(random.nextBoolean() ? 200 : 150_000);
                int choice = random.nextInt(30);
                if (choice == 0) {
                    fixture.crash();
                    fixture.open();
                } else if (choice < 4) {
                    fixture.apply(new Mutation.SetAttributes(file, NewAttributes.ofSize(offset), null));
                    expected = Arrays.copyOf(expected, offset);
                } else if (choice < 8) {
                    fixture.apply(new Mutation.Deallocate(file, offset, length));
                    Arrays.fill(
                            expected,
                            Math.min(offset, expected.length),
                            Math.min(offset + length, expected.length),
                            (byte) 0);
                } else {
                    byte[] data = Fixture.random(step, length);
                    fixture.write(file, offset, data);
                    expected = Arrays.copyOf(expected, Math.max(expected.length, offset + length));
                    System.arraycopy(data, 0, expected, offset, length);
                }
                assertThat(Arrays.mismatch(fixture.read(file), expected))
                        .as("step %d", step)
                        .isEqualTo(-1);
            }
        }
    }

    @Test
    void grownStoreHoldsMoreInLargerSegmentsWithinItsNewSizeAndRecovers() throws IOException {
        try (var fixture = new Fixture(folder)) {
            InodeId file = fixture.create("f");
            fixture.write(file, 0, Fixture.random(0, 1 << 20));

            fixture.node.grow(256 << 20);
            for (int mebibyte = 1; mebibyte < 300; mebibyte++) {
                fixture.write(file, (long) (mebibyte % 100) << 20, Fixture.random(mebibyte % 100, 1 << 20));
            }

            assertThat(fixture.get(() -> fixture.store().room().capacityBytes()))
                    .isEqualTo((232L << 20) / 10 * 9);
            assertThat(fixture.get(() -> fixture.store().segments().activeSize()))
                    .isEqualTo(4 << 20);
            assertThat(fixture.get(() -> fixture.store().segments().totalBytes()))
                    .isLessThanOrEqualTo(256 << 20);
            fixture.crash();
            fixture.node = OpenNode.open(folder, DataFolder.Role.ORIGIN, 256 << 20);
            byte[] read = fixture.read(file);
            for (int mebibyte = 0; mebibyte < 100; mebibyte++) {
                assertThat(Arrays.copyOfRange(read, mebibyte << 20, (mebibyte + 1) << 20))
                        .isEqualTo(Fixture.random(mebibyte, 1 << 20));
            }
        }
    }

    @Test
    void aStartWithALargerSizeTakesLargerSegments() throws IOException {
        try (var fixture = new Fixture(folder)) {
            fixture.write(fixture.create("f"), 0, Fixture.random(0, 1 << 20));
            fixture.crash();
            fixture.node = OpenNode.open(folder, DataFolder.Role.ORIGIN, 256 << 20);
            assertThat(fixture.get(() -> fixture.store().segments().segmentBytes()))
                    .isEqualTo(4 << 20);
        }
    }

    @Test
    void growingNeverTakesCapacityAway() {
        try (var fixture = new Fixture(folder)) {
            long before = 0;
            for (long mebibytes = 64; mebibytes < 400; mebibytes++) {
                fixture.node.grow(mebibytes << 20);
                long capacity = fixture.get(() -> fixture.store().room().capacityBytes());
                assertThat(capacity).as("at %d MiB", mebibytes).isGreaterThan(before);
                before = capacity;
            }
        }
    }

    @Test
    void everyKindOfInodeAndEveryCookieSurvivesACrash() throws IOException {
        try (var fixture = new Fixture(folder)) {
            List<Attributes> made = new ArrayList<>();
            var time = new NewAttributes.Time.At(Instant.ofEpochSecond(-86_400, 123_456_789));
            for (FileType type : FileType.values()) {
                made.add(fixture.apply(new Mutation.Create(
                        InodeId.ROOT,
                        Bytes.of(new byte[] {(byte) 0xff, (byte) type.code()}),
                        type,
                        new NewAttributes(02750, -2, 7, null, time, time, null),
                        Mutation.IfExists.FAIL,
                        Bytes.EMPTY,
                        type == FileType.SYMLINK ? Bytes.of("../there") : Bytes.EMPTY,
                        8L << 32 | 1)));
            }
            List<Entry> listing =
                    fixture.get(() -> fixture.store().directories().list(InodeId.ROOT, 0, 100));
            fixture.crash();
            fixture.open();
            assertThat(fixture.get(() -> fixture.store().tree().after(InodeId.ROOT, 100)))
                    .isEqualTo(made);
            assertThat(fixture.get(() -> fixture.store()
                            .directories()
                            .list(InodeId.ROOT, listing.get(2).cookie(), 100)))
                    .isEqualTo(listing.subList(3, made.size()));
        }
    }

    /** As a power cut can leave it, since it is synced later than the log. */
    private void loseTheEcho() throws IOException {
        for (Path file : Damage.filesIn(folder.resolve("echo"))) {
            Files.delete(file);
        }
    }

    @Test
    void aMissingLastSegmentIsNeverTakenForTheLogsEndWhenThereIsNoEcho() throws IOException {
        var fixture = new Fixture(folder);
        InodeId file = fixture.create("f");
        fixture.write(file, 0, new byte[100]);
        long last = fixture.firstBlock(file).segment();
        fixture.crash();
        loseTheEcho();
        Files.delete(folder.resolve("log/%012d.segment".formatted(last)));

        assertThatThrownBy(fixture::open).hasMessageContainingAll("segment " + last, "is missing", "--accept-loss");
    }

    @Test
    void aTornLastRecordIsDroppedWhole() throws IOException {
        try (var fixture = new Fixture(folder)) {
            InodeId file = fixture.create("f");
            fixture.write(file, 0, Fixture.random(1, 5000));
            fixture.write(file, 0, Fixture.random(2, 9000));
            Extent.Stored last = fixture.firstBlock(file);
            fixture.crash();
            loseTheEcho();
            fixture.flipBit(last.segment(), last.offset() + 8000);
            fixture.open();
            assertThat(fixture.read(file)).isEqualTo(Fixture.random(1, 5000));
        }
    }

    @Test
    void damageToTheLastRecordIsReportedOnceThatWasAcknowledged() throws IOException {
        try (var fixture = new Fixture(folder)) {
            InodeId file = fixture.create("f");
            fixture.write(file, 0, Fixture.random(1, 5000));
            fixture.write(file, 0, Fixture.random(2, 9000));
            Extent.Stored last = fixture.firstBlock(file);
            fixture.crash();
            fixture.flipBit(last.segment(), last.offset() + 8000);
            fixture.open();
            assertThatThrownBy(() -> fixture.read(file)).isInstanceOf(VolumeException.class);
        }
    }

    @Test
    void damageToARecordThatWasDurableIsNeverTakenForTheLogsEnd() throws IOException {
        var fixture = new Fixture(folder);
        InodeId kept = fixture.create("kept");
        fixture.write(kept, 0, Fixture.random(3, 5000));
        InodeId file = fixture.create("f");
        fixture.write(file, 0, Fixture.random(1, 5000));
        Extent.Stored first = fixture.firstBlock(file);
        fixture.write(file, 5000, Fixture.random(2, 5000));
        fixture.crash();
        loseTheEcho();
        fixture.flipBit(first.segment(), first.offset() + 5001);
        Map<Path, String> before = Damage.digests(folder);

        assertThatThrownBy(fixture::open)
                .isInstanceOf(UserError.class)
                .hasMessageContainingAll("was durable and is now damaged", "--accept-loss");
        assertThat(Check.run(folder).problems()).singleElement().asString().contains("was durable and is now damaged");
        assertThat(Damage.digests(folder)).isEqualTo(before);

        assertThat(OpenNode.acceptLoss(folder, KeyFiles.NONE)).isPresent();
        assertThat(OpenNode.acceptLoss(folder, KeyFiles.NONE)).isEmpty();
        fixture.open();
        try (fixture) {
            assertThat(fixture.read(kept)).isEqualTo(Fixture.random(3, 5000));
            assertThat(fixture.read(file)).isEmpty();
        }
    }

    @Test
    void damagedDataIsNeverServedAndTheCheckNamesItsPath() throws IOException {
        var fixture = new Fixture(folder);
        InodeId bad = fixture.create("bad\nname");
        InodeId good = fixture.create("good");
        fixture.write(bad, 0, Fixture.random(1, 100_000));
        fixture.write(good, 0, Fixture.random(2, 100_000));
        Extent.Stored block = fixture.firstBlock(bad);
        fixture.close();
        assertThat(Check.run(folder)).isEqualTo(new Check.Report(3, 200_000, List.of()));

        fixture.flipBit(block.segment(), block.offset() + 10);
        assertThat(Check.run(folder).problems()).containsExactly("/bad\\x0aname: bytes 0 to 65536 are damaged");
        fixture.open();
        try (fixture) {
            assertThatThrownBy(() -> fixture.read(bad)).isInstanceOf(VolumeException.class);
            assertThat(fixture.read(good)).isEqualTo(Fixture.random(2, 100_000));
            var found = new CompletableFuture<Extent>();
            new Scrub(fixture.node.loop(), fixture.store(), found::complete).start(Duration.ZERO);
            assertThat(found.join().stream()).isEqualTo(bad.value());
        }
    }

    @Test
    void aVolumeOverwrittenTwentyTimesStaysWithinItsSize() throws IOException {
        int pieces = 150;
        int pieceBytes = 256 << 10;
        var random = new Random(3);
        var seeds = new long[pieces];
        try (var fixture = new Fixture(folder)) {
            InodeId file = fixture.create("f");
            for (int step = 0; step < 21 * pieces; step++) {
                int piece = step < pieces ? step : random.nextInt(pieces);
                seeds[piece] = step % 16;
                fixture.write(file, (long) piece * pieceBytes, Fixture.random(seeds[piece], pieceBytes));
                if (step % 10 == 0) {
                    assertThat(bytesIn(folder.toFile())).isLessThanOrEqualTo(Fixture.SIZE);
                }
            }
            fixture.crash();
            fixture.open();
            byte[] all = fixture.read(file);
            for (int piece = 0; piece < pieces; piece++) {
                assertThat(ByteBuffer.wrap(all, piece * pieceBytes, pieceBytes)
                                .mismatch(ByteBuffer.wrap(Fixture.random(seeds[piece], pieceBytes))))
                        .isEqualTo(-1);
            }
        }
    }

    @Test
    void aSegmentOfVeryManySmallBlocksIsCompacted() throws IOException {
        int crumbs = 4000;
        try (var fixture = new Fixture(folder)) {
            Store store = fixture.store();
            InodeId churn = fixture.create("churn");
            long firstStream = 1L << 32;
            fixture.on(() -> {
                store.tables()
                        .atomically(
                                crumbs,
                                () -> LongStream.range(0, crumbs)
                                        .forEach(i -> store.extents()
                                                .write(firstStream + i, 0, ByteBuffer.wrap(new byte[] {(byte) i}), 0)));
                return store.sync();
            });
            var first = (Extent.Stored) fixture.get(() -> store.extents().list(firstStream, 0, 1))
                    .getFirst()
                    .content();

            InodeId kept = fixture.create("kept");
            for (int i = 0; Files.exists(folder.resolve("log/%012d.segment".formatted(first.segment()))); i++) {
                assertThat(i).isLessThan(50);
                // Each later segment keeps more than that one, which is therefore the first to be compacted.
                fixture.write(churn, 0, new byte[1 << 20]);
                fixture.write(kept, i * 800_000L, new byte[800_000]);
            }

            ByteBuffer last = ByteBuffer.allocate(1);
            assertThat(fixture.on(() ->
                            store.reader().read(store.extents().list(firstStream + crumbs - 1, 0, 1), 0, last)))
                    .isEmpty();
            assertThat(last.get(0)).isEqualTo((byte) (crumbs - 1));
            assertThat(fixture.get(store::problem)).isNull();
        }
    }

    @Test
    void aRecordThatRecoveryWouldNotReadIsRefusedWholeAndLaterOnesAreKept() throws IOException {
        try (var fixture = new Fixture(folder)) {
            Tables tables = fixture.store().tables();
            var value = new byte[1 << 20];
            Table<Long, byte[]> large =
                    Schema.ofNode().table("z", KeyCodec.number("row"), new Codec<>(bytes -> bytes, bytes -> bytes), "");
            assertThatThrownBy(() -> fixture.get(() -> {
                        tables.atomically(() -> LongStream.range(0, 65).forEach(i -> tables.put(large, i, value)));
                        return null;
                    }))
                    .hasMessageContaining("Recovery would not read");
            assertThat(fixture.<byte[]>get(() -> tables.get(large, 0L))).isNull();

            InodeId file = fixture.create("later");
            fixture.write(file, 0, Fixture.random(1, 100));
            fixture.crash();
            fixture.open();
            assertThat(fixture.read(file)).isEqualTo(Fixture.random(1, 100));
        }
    }

    /** Files come and go meanwhile, and one that is gone counts as nothing. */
    private static long bytesIn(File file) {
        var children = file.listFiles();
        return children == null
                ? file.length()
                : Arrays.stream(children).mapToLong(StoreTest::bytesIn).sum();
    }

    @Test
    void aFolderThatIsInUseForeignOrNewerIsRefusedByName() throws IOException {
        Path data = folder.resolve("data");
        Files.createDirectories(data.resolve("lost+found"));
        try (DataFolder first = DataFolder.open(data, DataFolder.Role.ORIGIN)) {
            assertThatThrownBy(() -> DataFolder.open(first.path(), DataFolder.Role.ORIGIN))
                    .hasMessageContaining("locked by another node");
        }
        assertThatThrownBy(() -> DataFolder.open(data, DataFolder.Role.CACHE))
                .hasMessageContaining("belongs to an origin");
        assertThatThrownBy(() -> DataFolder.open(folder, DataFolder.Role.CACHE))
                .hasMessageContaining("not FlexCache's");
        assertThatThrownBy(() -> DataFolder.open(data.resolve("identity"), DataFolder.Role.CACHE))
                .hasMessageContaining("is not a folder");
        Files.writeString(
                data.resolve("identity"),
                Files.readString(data.resolve("identity")).replace("format=" + DataFolder.FORMAT, "format=99"));
        assertThatThrownBy(() -> DataFolder.open(data, DataFolder.Role.ORIGIN)).hasMessageContaining("has format 99");
    }
}
