package io.flexcache.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.store.crypto.EncryptedDisk;
import io.flexcache.store.crypto.KeyFiles;
import io.flexcache.store.data.Extents;
import io.flexcache.store.data.Mover;
import io.flexcache.store.folder.Check;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.store.folder.OpenNode;
import io.flexcache.store.log.Position;
import io.flexcache.store.schema.Extent;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.UserError;
import io.flexcache.volume.VolumeException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AtRestTest {
    private static final int MIB = 1 << 20;

    @TempDir
    Path folder;

    /** Compresses to about a quarter. */
    private static byte[] text(int seed) {
        byte[] bytes = Fixture.random(seed, MIB);
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) ('a' + (bytes[i] & 3));
        }
        return bytes;
    }

    private Path key(String name) throws IOException {
        return Files.writeString(folder.resolve(name), name.repeat(32) + "\n");
    }

    private Path data() {
        return folder.resolve("data");
    }

    private Map<Path, String> files() throws IOException {
        Map<Path, String> contents = new TreeMap<>();
        try (Stream<Path> files = Files.walk(data())) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                contents.put(file, Files.readString(file, StandardCharsets.ISO_8859_1));
            }
        }
        return contents;
    }

    @Test
    void aCompressingStoreHoldsMoreThanItsSizeAndStillDoesOnceCompressionIsOff() throws IOException {
        try (var fixture = new Fixture(data())) {
            fixture.node.compress(true);
            List<InodeId> files = IntStream.range(0, 80)
                    .mapToObj(number -> fixture.create("f" + number))
                    .toList();
            IntStream.range(0, 80).forEach(number -> fixture.write(files.get(number), 0, text(number)));
            fixture.write(files.getFirst(), 70_001, new byte[] {'x'});
            long live = fixture.get(() -> fixture.store().extentTable().liveBytes());
            assertThat(live).isLessThan(30L * MIB);

            fixture.crash();
            fixture.open();
            for (InodeId file : files) {
                fixture.on(() -> new Mover(
                                fixture.store().tables(),
                                fixture.store().extentTable(),
                                fixture.store().extents(),
                                fixture.store().reader())
                        .move(fixture.store().extents().stored(file.value(), 0, MIB, 100)));
            }

            assertThat(fixture.get(() -> fixture.store().extentTable().liveBytes()))
                    .isLessThanOrEqualTo(live);
            byte[] changed = text(0);
            changed[70_001] = 'x';
            IntStream.range(0, 80)
                    .forEach(number -> assertThat(Arrays.mismatch(
                                    fixture.read(files.get(number)), number == 0 ? changed : text(number)))
                            .isEqualTo(-1));
        }
    }

    @Test
    void noiseIsStoredAsItIsAndADamagedCompressedBlockIsNeverServed() throws IOException {
        try (var fixture = new Fixture(data())) {
            fixture.node.compress(true);
            InodeId noise = fixture.create("noise");
            InodeId text = fixture.create("text");
            fixture.write(noise, 0, Fixture.random(1, 5000));
            fixture.write(text, 0, text(1));
            assertThat(fixture.firstBlock(noise).isCompressed()).isFalse();

            fixture.flipBit(
                    fixture.firstBlock(text).segment(), fixture.firstBlock(text).offset() + 100);

            assertThatThrownBy(() -> fixture.read(text)).isInstanceOf(VolumeException.class);
        }
    }

    @Test
    void anEncryptedFolderShowsNoNameDataOrKeyAndRecoversFromACrash() throws IOException {
        byte[] content = "confidential ".repeat(1000).getBytes(StandardCharsets.UTF_8);
        try (var fixture = new Fixture(data(), new KeyFiles(key("a"), null))) {
            InodeId file = fixture.create("confidential");
            fixture.write(file, 3, content);
            fixture.node.folder().write("authority", content);
            fixture.crash();
            fixture.open();

            assertThat(fixture.read(file)).endsWith(content);
            assertThat(fixture.node.folder().read("authority")).contains(content);
        }
        files().forEach((file, bytes) -> assertThat(bytes.contains("confidential"))
                .as("%s shows it", file)
                .isFalse());
    }

    @Test
    void aWrongMissingOrNeedlessKeyIsRefusedAndChangesNothing() throws IOException {
        try (var fixture = new Fixture(data(), new KeyFiles(key("a"), null))) {
            fixture.create("f");
        }
        new Fixture(folder.resolve("plain")).close();
        Map<Path, String> before = files();

        assertRefused(data(), key("b"), "is not that of the data folder");
        assertRefused(data(), null, "Give it with --encryption-key-file");
        assertRefused(data(), folder.resolve("absent"), "is missing, or cannot be read");
        assertRefused(
                folder.resolve("new"),
                Files.writeString(folder.resolve("short"), "password"),
                "must have 32 to 4096 bytes");
        assertRefused(folder.resolve("plain"), key("a"), "was made without one");

        assertThat(files().equals(before)).isTrue();
        assertThat(folder.resolve("new")).doesNotExist();
    }

    private static void assertRefused(Path data, @Nullable Path key, String words) {
        assertThatThrownBy(() -> OpenNode.open(data, DataFolder.Role.ORIGIN, Fixture.SIZE, new KeyFiles(key, null)))
                .isInstanceOf(UserError.class)
                .hasMessageContaining(words);
    }

    @Test
    void aNewKeyReplacesThePreviousOne() throws IOException {
        try (var fixture = new Fixture(data(), new KeyFiles(key("a"), null))) {
            InodeId file = fixture.create("f");
            fixture.write(file, 0, text(1));
            for (KeyFiles keys :
                    List.of(new KeyFiles(key("b"), key("a")), new KeyFiles(key("b"), folder.resolve("absent")))) {
                fixture.crash();
                fixture.keys = keys;
                fixture.open();
                assertThat(fixture.read(file)).isEqualTo(text(1));
            }
        }
        assertRefused(data(), key("a"), "is not that of the data folder");
    }

    @Test
    void anEncryptedLogWritesNoKeyStreamPastItsEnd() throws IOException {
        try (var fixture = new Fixture(data(), new KeyFiles(key("k"), null))) {
            fixture.create("small");
            fixture.on(() -> fixture.store().sync());
            Position end = fixture.get(() -> fixture.store().tables().log().end());
            byte[] stored = Files.readAllBytes(data().resolve("log/%012d.segment".formatted(end.segment())));
            int start = EncryptedDisk.HEADER_BYTES + (int) end.offset();
            assertThat(Arrays.mismatch(stored, start, stored.length, new byte[stored.length], start, stored.length))
                    .isEqualTo(-1);
        }
    }

    @Test
    void aSegmentThatLosesItsFirstPageStillGivesItsRecords() throws IOException {
        try (var fixture = new Fixture(data(), new KeyFiles(key("k"), null))) {
            InodeId file = fixture.create("f");
            fixture.write(file, 0, Fixture.random(1, 5000));
            Path segment = data().resolve("log/%012d.segment"
                    .formatted(fixture.firstBlock(file).segment()));
            fixture.crash();
            try (var channel = FileChannel.open(segment, StandardOpenOption.WRITE)) {
                channel.write(ByteBuffer.allocate(4096), 0);
            }

            fixture.open();

            assertThat(fixture.read(file)).isEqualTo(Fixture.random(1, 5000));
        }
    }

    @Test
    void aKeyIsTheSameHoweverItsTextWasSaved() throws IOException {
        new Fixture(data(), new KeyFiles(key("k"), null)).close();

        for (Charset charset : List.of(StandardCharsets.UTF_8, StandardCharsets.UTF_16LE, StandardCharsets.UTF_16BE)) {
            Path saved = Files.writeString(folder.resolve("saved"), "\uFEFF" + "k".repeat(32) + "\r\n", charset);
            OpenNode.open(data(), DataFolder.Role.ORIGIN, Fixture.SIZE, new KeyFiles(saved, null))
                    .close();

            Files.writeString(saved, "\uFEFF" + "k".repeat(26) + "\r\n", charset);
            assertRefused(data(), saved, "must have 32 to 4096 bytes");
        }
    }

    @Test
    void anOverwriteWithinACompressedBlockCountsForAtMostHalfABlockMore() {
        try (var fixture = new Fixture(data())) {
            fixture.node.compress(true);
            for (int noise = 0; noise <= Extents.BLOCK_BYTES; noise += 4096) {
                InodeId file = fixture.create("f" + noise);
                fixture.write(file, 0, Arrays.copyOf(Fixture.random(noise, noise), Extents.BLOCK_BYTES));
                long before = fixture.get(() -> fixture.store().extentTable().liveBytes());

                fixture.write(file, Extents.BLOCK_BYTES / 2, new byte[1]);

                assertThat(fixture.get(() -> fixture.store().extentTable().liveBytes()) - before)
                        .isLessThan(Extents.BLOCK_BYTES / 2 + 1024);
            }
        }
    }

    @Test
    void aCheckNamesDamageThatOnlyASnapshotHas() throws IOException {
        try (var fixture = new Fixture(data())) {
            InodeId file = fixture.create("f");
            fixture.write(file, 0, Fixture.random(1, 5000));
            Extent.Stored old = fixture.firstBlock(file);
            fixture.get(() -> fixture.store().catalog().take("monday", "", Instant.now()));
            fixture.write(file, 0, Fixture.random(2, 5000));
            fixture.flipBit(old.segment(), old.offset());
        }

        assertThat(Check.run(data()).problems())
                .containsExactly(
                        "/f: bytes 0 to 5000 are damaged in the snapshot \"monday\", and may be in earlier ones");
    }
}
