package io.flexcache.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.flexcache.store.crypto.KeyFiles;
import io.flexcache.store.folder.Check;
import io.flexcache.store.schema.Extent;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.UserError;
import io.flexcache.volume.VolumeException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each file of a folder is damaged in turn. */
class DamageTest {
    private static final int FILES = 200;
    private static final byte[] AUTHORITY = Fixture.random(0, 700);

    @TempDir
    Path temporary;

    private final Map<String, InodeId> files = new LinkedHashMap<>();
    private final Map<InodeId, Set<Long>> segments = new HashMap<>();

    private static byte[] content(InodeId file) {
        return Fixture.random(file.value(), file.value() % 32 < 2 ? 300_000 : 700);
    }

    /** Its first segment is gone, so the log alone cannot rebuild the index. */
    private Fixture filled(Path folder, KeyFiles keys) {
        var fixture = new Fixture(folder, keys);
        fixture.node.folder().write("authority", AUTHORITY);
        InodeId junk = fixture.create("junk");
        for (int i = 0; i < 4; i++) {
            fixture.write(junk, 0, Fixture.random(i, 1 << 20));
        }
        fixture.apply(new Mutation.SetAttributes(junk, NewAttributes.ofSize(0), null));
        await().until(() -> !Files.exists(folder.resolve("log/000000000002.segment")));
        for (int i = 0; i < FILES; i++) {
            InodeId file = fixture.create("f" + i);
            files.put("f" + i, file);
            fixture.write(file, 0, content(file));
            if (i == FILES / 2) {
                fixture.on(fixture.store().tables()::checkpoint);
            }
        }
        files.values()
                .forEach(file -> segments.put(
                        file,
                        fixture.get(() -> fixture.store().extents().list(file.value(), 0, 1 << 20).stream()
                                .map(extent -> ((Extent.Stored) extent.content()).segment())
                                .collect(Collectors.toSet()))));
        return fixture;
    }

    private KeyFiles keys(boolean encrypted) throws IOException {
        return encrypted
                ? new KeyFiles(Files.writeString(temporary.resolve("key"), "k".repeat(32)), null)
                : KeyFiles.NONE;
    }

    @ParameterizedTest
    @CsvSource({"MISSING, true, false", "FLIPPED, true, true", "ONE_BIT, false, false", "HALVED, false, false"})
    void oneDamagedFileCostsAtMostTheDataThatItAloneHeld(Damage damage, boolean crashed, boolean encrypted)
            throws IOException {
        Path whole = temporary.resolve("whole");
        KeyFiles keys = keys(encrypted);
        Fixture original = filled(whole, keys);
        if (crashed) {
            original.crash();
        } else {
            original.close();
        }
        List<Path> victims = Damage.filesIn(whole);
        assertThat(victims.stream()
                        .map(file -> whole.relativize(file).getName(0).toString()))
                .contains(
                        "identity", "identity.copy", "authority", "log", "echo", "index", "index-copy", "index-commit");
        for (Path victim : victims) {
            Path name = whole.relativize(victim);
            Path folder = Damage.copy(whole, temporary.resolve("damaged-" + victims.indexOf(victim)));
            damage.strike(folder.resolve(name));
            try {
                assertCostsOnlyItsOwn(folder, name, keys);
            } catch (RuntimeException | AssertionError e) {
                throw new AssertionError(name + " is " + damage, e);
            }
            for (Path file : Damage.filesIn(folder)) {
                Files.delete(file);
            }
        }
    }

    @Tag("soak")
    @ParameterizedTest
    @EnumSource(Damage.class)
    void soDoesEveryKindOfDamageToAnEncryptedFolderThatCrashed(Damage damage) throws IOException {
        oneDamagedFileCostsAtMostTheDataThatItAloneHeld(damage, true, true);
    }

    private void assertCostsOnlyItsOwn(Path folder, Path name, KeyFiles keys) throws IOException {
        Files.write(folder.resolve("lock"), new byte[0]);
        Map<Path, String> before = Damage.digests(folder);
        List<String> problems = Check.run(folder, keys).problems();
        assertThat(Damage.digests(folder)).as("a check changes nothing").isEqualTo(before);

        long segment = name.startsWith("log")
                ? Long.parseLong(name.getFileName().toString().substring(0, 12))
                : -1;
        try (Fixture fixture = Fixture.reopen(folder, keys)) {
            assertThat(fixture.node.folder().read("authority")).hasValue(AUTHORITY);
            files.forEach((path, file) -> {
                assertThat(fixture.get(() -> fixture.store().directories().find(InodeId.ROOT, Bytes.of(path)))
                                .map(Entry::inode))
                        .hasValue(file);
                try {
                    assertThat(Arrays.mismatch(fixture.read(file), content(file)))
                            .as(path)
                            .isEqualTo(-1);
                    assertThat(problems).noneMatch(line -> line.startsWith("/" + path + ":"));
                } catch (VolumeException lost) {
                    assertThat(segments.get(file)).as(path).contains(segment);
                    assertThat(problems).anyMatch(line -> line.startsWith("/" + path + ":"));
                }
            });
            fixture.write(fixture.create("new"), 0, new byte[100]);
            assertThat(fixture.get(fixture.store()::problem)).isNull();
        }
        if (problems.stream().anyMatch(line -> line.matches("(identity|authority)[.:].*"))
                && before.containsKey(folder.resolve(name))) {
            assertThat(Damage.digests(folder.resolve("damaged"))).containsValue(before.get(folder.resolve(name)));
        }
    }

    private static Path largestTable(Path index) throws IOException {
        return Damage.filesIn(index).stream()
                .filter(file -> file.toString().endsWith(".sst"))
                .max(Comparator.comparingLong(file -> file.toFile().length()))
                .orElseThrow();
    }

    @ParameterizedTest
    @ValueSource(strings = {"index", "index-copy"})
    void theScrubFindsADamagedCopyOfTheIndexWhichIsKeptAndMadeAnewWhileWritesGoOn(String copy) throws IOException {
        Path folder = temporary.resolve("data");
        try (Fixture fixture = filled(folder, KeyFiles.NONE)) {
            fixture.on(fixture.store().tables()::checkpoint);
            // RocksDB merges the latest files in the background.
            await().ignoreExceptions().until(() -> {
                Damage.ONE_BIT.strike(largestTable(folder.resolve(copy)));
                for (long place = fixture.store().index().scrub(0); place != 0; ) {
                    place = fixture.store().index().scrub(place);
                }
                return fixture.get(fixture.store()::damageFound) > 0;
            });
            await().until(() -> {
                files.put("g" + files.size(), fixture.create("g" + files.size()));
                fixture.on(fixture.store().tables()::checkpoint);
                return Files.exists(folder.resolve("damaged")) && !Files.exists(folder.resolve("index-links"));
            });
            files.put("last", fixture.create("last"));
        }
        assertThat(Check.run(folder).problems()).isEmpty();
        assertThat(Damage.filesIn(folder.resolve("damaged")))
                .anyMatch(file -> file.toString().endsWith(".sst"));

        for (Path file : Damage.filesIn(folder.resolve(copy.equals("index") ? "index-copy" : "index"))) {
            Files.delete(file);
        }
        try (Fixture fixture = Fixture.reopen(folder, KeyFiles.NONE)) {
            assertThat(fixture.get(() -> fixture.store().directories().list(InodeId.ROOT, 0, 10_000)))
                    .extracting(Entry::inode)
                    .containsAll(files.values());
        }
    }

    @Test
    void withoutAnyIndexNoStartChangesAnything() throws IOException {
        Path folder = temporary.resolve("data");
        filled(folder, KeyFiles.NONE).close();
        Files.delete(folder.resolve("index/CURRENT"));
        Files.delete(folder.resolve("index-copy/CURRENT"));
        Map<Path, String> before = Damage.digests(folder);

        for (int start = 0; start < 2; start++) {
            assertThatThrownBy(() -> Fixture.reopen(folder, KeyFiles.NONE))
                    .isInstanceOf(UserError.class)
                    .hasMessageContaining("neither copy of the index");
        }
        assertThat(Damage.digests(folder)).isEqualTo(before);
    }

    @Test
    void aCopyOfTheIndexThatFellBehindIsNeverTakenForTheIndex() throws IOException {
        Path folder = temporary.resolve("data");
        new Fixture(folder).close();
        Path old = Damage.copy(folder.resolve("index"), temporary.resolve("old"));
        filled(folder, KeyFiles.NONE).close();
        Files.move(folder.resolve("index"), temporary.resolve("gone"));
        Files.move(old, folder.resolve("index"));

        assertThat(Check.run(folder).problems())
                .singleElement()
                .asString()
                .startsWith("index: it lacks the latest changes");
        Files.delete(folder.resolve("index-copy/CURRENT"));
        assertThatThrownBy(() -> Fixture.reopen(folder, KeyFiles.NONE))
                .hasMessageContaining("neither copy of the index");
    }

    @Test
    void compactionKeepsWhatItCannotReadUntilItCan() throws IOException {
        try (var fixture = new Fixture(temporary)) {
            InodeId precious = fixture.create("precious");
            fixture.write(precious, 0, Fixture.random(1, 5000));
            Extent.Stored block = fixture.firstBlock(precious);
            fixture.flipBit(block.segment(), block.offset());

            // Each segment keeps a little, so none goes without being compacted.
            InodeId churn = fixture.create("churn");
            InodeId crumbs = fixture.create("crumbs");
            for (int i = 0; fixture.get(fixture.store().ledger()::strandedBytes) == 0; i++) {
                assertThat(i).isLessThan(200);
                fixture.write(crumbs, i * 100_000L, new byte[100_000]);
                fixture.write(churn, 0, new byte[1 << 20]);
            }
            assertThatThrownBy(() -> fixture.read(precious)).isInstanceOf(VolumeException.class);

            fixture.flipBit(block.segment(), block.offset());
            assertThat(fixture.read(precious)).isEqualTo(Fixture.random(1, 5000));
            fixture.write(precious, 0, new byte[5000]);
            await().until(() -> !Files.exists(temporary.resolve("log/%012d.segment".formatted(block.segment()))));
            assertThat(fixture.get(fixture.store().ledger()::strandedBytes)).isZero();
        }
    }
}
