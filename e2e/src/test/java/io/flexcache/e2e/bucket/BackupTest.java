package io.flexcache.e2e.bucket;

import static io.flexcache.admin.api.BackupRequest.OWN;
import static io.flexcache.e2e.data.SeededFiles.MIB;
import static io.flexcache.e2e.data.SeededFiles.assertHas;
import static io.flexcache.e2e.data.SeededFiles.mount;
import static io.flexcache.e2e.data.SeededFiles.names;
import static io.flexcache.e2e.data.SeededFiles.put;
import static io.flexcache.e2e.data.SeededFiles.remove;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.flexcache.admin.api.BackupInfo;
import io.flexcache.admin.api.BackupRequest;
import io.flexcache.admin.api.BucketAddress;
import io.flexcache.admin.api.SalvagedFile;
import io.flexcache.admin.client.BackupClient;
import io.flexcache.bucket.s3.Bucket;
import io.flexcache.e2e.bucket.FaultyRelay.Fault;
import io.flexcache.e2e.data.Pieces;
import io.flexcache.e2e.data.SampleTree;
import io.flexcache.e2e.data.SeededFiles;
import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Run;
import io.flexcache.e2e.node.S3Server;
import io.flexcache.e2e.node.SelfSigned;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class BackupTest extends WithServer {
    private static final Duration MINUTE = Duration.ofMinutes(1);

    @Test
    void anEncryptedOriginComesBackFromAFaultyBucketAndItsKeyAlone() throws IOException {
        Path tree = SampleTree.in(folder);
        String key = key("5a");
        try (NodeProcess origin = NodeProcess.origin(folder.resolve("lost"))
                .size("256Mi")
                .flags("--encryption-key-file", key, "--volume-name", "named")
                .start()) {
            Run.flexcache("import", "--data", origin.data(), "--from", tree, "--path", "/in")
                    .output();
            put(origin, "a-secret-name", 1, 3);
            origin.admin().snapshots().create("before");
            put(origin, "a-secret-name", 2, 3);
            relay.spoilOneIn(3);
            assertThat(backup("create", "--data", origin.data()).output()).startsWith("Took the backup ");
            origin.loseDisk();
        }
        assertThat(objects(""))
                .hasSizeGreaterThan(5)
                .allSatisfy(object -> assertThat(new String(content(object.key()), ISO_8859_1))
                        .doesNotContain(
                                "a-secret-name",
                                "PRIVATE KEY",
                                "GNU General Public",
                                new String(Pieces.of(2 << 16, 32), ISO_8859_1)));

        assertThat(backup("verify", "--encryption-key-file", key).output()).startsWith("Read ");
        try (NodeProcess origin =
                NodeProcess.origin(folder.resolve("new")).size(null).flags("--encryption-key-file", key)) {
            assertFails(backup("restore", "--data", origin.data()), "encryption key", "is missing");
            assertFails(backup("restore", "--data", origin.data(), "--encryption-key-file", key("6b")), "key");
            backup("restore", "--data", origin.data(), "--encryption-key-file", key)
                    .output();
            assertFails(
                    backup("restore", "--data", origin.data(), "--encryption-key-file", key),
                    origin.data().toString());
            origin.start();
            Run.flexcache("export", "--data", origin.data(), "--to", folder.resolve("out"), "--path", "/in")
                    .output();
            SampleTree.assertIdentical(folder.resolve("out"), tree);
            assertHas(origin, "a-secret-name", 2, 3);
            assertHas(origin, ".snapshot/before/a-secret-name", 1, 3);
            assertThat(origin.admin().node().settings()).containsEntry("volumeName", "named");
        }
        assertThat(relay.applied()).containsKeys(Fault.BUSY, Fault.CUT_AFTER, Fault.SHORT_ANSWER, Fault.DAMAGED_ANSWER);
    }

    @Test
    void cachesComeBackWithoutAnOfferAndSetAsideWhatTheBackupLacks() throws IOException {
        try (NodeProcess origin = origin("origin").start();
                Link link = Link.to(origin.peeringAddress());
                NodeProcess cache = NodeProcess.cache(folder.resolve("edge"), origin)
                        .via(link)
                        .writeback()
                        .start();
                NodeProcess late = NodeProcess.cache(folder.resolve("late"), origin)) {
            await().until(() -> cache.admin().cacheStatus().writebackActive());
            FileHandle kept = put(cache, "kept", 1, 1);
            put(cache, "changed", 2, 1);
            assertThat(origin.admin().backups().create(OWN).dirtyCaches()).isEmpty();
            put(cache, "changed", 3, 1);
            put(cache, "flushed", 4, 1);
            cache.admin().flush();
            assertHas(late.start(), "flushed", 4, 1);
            SeededFiles.strand(cache, link, "flushed", 5);
            origin.loseDisk();

            origin.flags("--restore-from", prefix.url(), "--restore-endpoint", prefix.endpoint())
                    .start();
            link.restore();
            for (NodeProcess each : List.of(cache, late)) {
                await().atMost(MINUTE)
                        .until(() -> each.admin().cacheStatus().setAsideFiles() > 0
                                && each.admin().cacheStatus().connected());
                assertThat(names(each)).containsExactlyInAnyOrder("kept", "changed");
                assertHas(each, "changed", 2, 1);
            }
            try (NfsClient nfs = mount(cache)) {
                assertHas(nfs, kept, 1, 1);
            }
            Path out = folder.resolve("salvaged");
            assertThat(cache.admin().salvage(out.toString()))
                    .extracting(SalvagedFile::path)
                    .hasSize(2);
            assertThat(out.resolve("changed")).hasBinaryContent(Pieces.of(3 << 16, MIB));
            assertThat(out.resolve("flushed")).hasBinaryContent(Pieces.of(5 << 16, MIB));

            put(cache, "flushed", 6, 1);
            assertHas(late, "flushed", 6, 1);
            assertSound(origin);
        }
    }

    @Test
    void aBackupNamesTheCacheThatIsAwayWhoseDirtyDataStillArrivesAfterARestore() {
        try (NodeProcess origin = origin("origin").start();
                Link link = Link.to(origin.peeringAddress());
                NodeProcess cache = NodeProcess.cache(folder.resolve("edge"), origin)
                        .via(link)
                        .writeback()
                        .start()) {
            await().until(() -> cache.admin().cacheStatus().writebackActive());
            put(cache, "dirty", 1, 1);
            cache.admin().flush();
            SeededFiles.strand(cache, link, "dirty", 2);
            assertThat(origin.admin().backups().create(OWN).dirtyCaches()).containsExactly("edge");
            origin.loseDisk();

            origin.flags("--restore-from", prefix.url(), "--restore-endpoint", prefix.endpoint())
                    .start();
            link.restore();
            assertHas(origin, "dirty", 2, 1);
            assertThat(cache.admin().cacheStatus().setAsideFiles()).isZero();
        }
    }

    @Test
    void backupsUnderAWriterShowOneMomentUploadOnlyWhatIsNewAndOutliveEachOther() {
        var rounds = new AtomicInteger();
        var stop = new AtomicBoolean();
        try (NodeProcess origin = origin("origin").start();
                NfsClient nfs = mount(origin)) {
            BackupClient backups = origin.admin().backups();
            put(origin, "gone", 1, 30);
            put(origin, "stays", 2, 60);
            BackupInfo first = backups.create(OWN);
            assertThat(first.uploadedBytes()).isBetween(90L * MIB, 93L * MIB);
            remove(origin, "gone");

            List<FileHandle> files = List.of("a", "b", "c").stream()
                    .map(name -> nfs.create(nfs.root(), name))
                    .toList();
            CompletableFuture<Void> writing = CompletableFuture.runAsync(() -> {
                while (!stop.get()) {
                    byte[] round = "%08d".formatted(rounds.get() + 1).getBytes(ISO_8859_1);
                    files.forEach(file -> nfs.write(file, 0, round));
                    rounds.incrementAndGet();
                }
            });
            await().until(() -> rounds.get() > 10);
            int before = rounds.get();
            BackupInfo second = backups.create(OWN);
            stop.set(true);
            writing.join();
            assertThat(second.uploadedBytes()).isLessThan(5L * MIB);

            assertThat(backup("list").output()).contains(first.name(), second.name());
            assertThat(backups.delete(new BackupRequest(null, null, first.name())))
                    .isGreaterThan(25L * MIB);
            assertThat(bytesUnder("")).isLessThan(70L * MIB);
            try (NodeProcess copy = restored("copy", "--restore-as-clone").start();
                    NfsClient reader = mount(copy)) {
                assertHas(copy, "stays", 2, 60);
                List<Integer> found = List.of("a", "b", "c").stream()
                        .map(name -> Integer.parseInt(new String(reader.readAll(reader.lookup(name)), ISO_8859_1)))
                        .toList();
                assertThat(found).isSortedAccordingTo(Comparator.reverseOrder());
                assertThat(found.getLast()).isGreaterThanOrEqualTo(Math.max(before, found.getFirst() - 1));
                assertThat(copy.admin().originStatus().volumeId())
                        .isNotEqualTo(origin.admin().originStatus().volumeId());
                assertSound(copy);
            }
        }
    }

    @Test
    void aDamagedOrMissingObjectIsNamedAndTheNextBackupReplacesIt() {
        try (NodeProcess origin = origin("origin").start()) {
            BackupClient backups = origin.admin().backups();
            put(origin, "file", 1, 20);
            backups.create(OWN);
            List<Bucket.Listed> large = objects("data/").stream()
                    .filter(object -> object.bytes() > MIB)
                    .toList();
            long lostBytes = large.get(0).bytes() + large.get(1).bytes();
            byte[] damaged = content(large.get(0).key());
            damaged[MIB] ^= 1;
            bucket.put(large.get(0).key(), damaged, damaged.length);
            bucket.delete(large.get(1).key());

            Run verdict = backup("verify", "--data", origin.data());
            assertFails(verdict, "is not whole");
            assertThat(verdict.out())
                    .containsPattern(large.get(0).key() + " .* is damaged")
                    .containsPattern(large.get(1).key() + " .* is missing");
            assertThat(origin.admin().originStatus().backups().last()).isNull();
            assertFails(backup("restore", "--data", folder.resolve("half")), "The object data/");
            assertFails(Run.flexcache("origin", "--data", folder.resolve("half"), "--size", "256Mi"), "restore");

            assertThat(backups.create(OWN).uploadedBytes()).isBetween(lostBytes - 10_000, lostBytes + 100_000);
            assertThat(backups.verify(OWN).problems()).isEmpty();
        }
    }

    @Test
    void aScheduleTakesAndPrunesItsOwnAndSaysWhenItCannot() {
        try (NodeProcess origin = origin("origin").start()) {
            BackupClient backups = origin.admin().backups();
            String byHand = backups.create(OWN).name();
            origin.admin().set(Map.of("backupSchedule", "5s:1"));
            List<String> seen = new ArrayList<>();
            await().atMost(MINUTE).untilAsserted(() -> {
                List<BackupInfo> all = backups.list(OWN).backups();
                all.stream()
                        .map(BackupInfo::name)
                        .filter(name -> !seen.contains(name))
                        .forEach(seen::add);
                assertThat(seen).hasSizeGreaterThan(2);
                assertThat(all).extracting(BackupInfo::name).containsExactly(byHand, seen.getLast());
            });
            assertThat(origin.metric("flexcache_backup_age_seconds")).isLessThan(10);

            origin.admin().set(Map.of("bucket", "s3://absent/p"));
            await().atMost(MINUTE)
                    .untilAsserted(() -> assertThat(Run.flexcache("status", "--data", origin.data())
                                    .output())
                            .contains("there is no bucket \"absent\""));
        }
    }

    @Test
    void aPrivateAuthorityIsTrustedOnceItIsGivenAndNewKeysApplyAtOnce() throws IOException {
        Path keys = Files.createDirectory(folder.resolve("keys"));
        Path certificate = SelfSigned.in(folder);
        Files.writeString(keys.resolve("AWS_ACCESS_KEY_ID"), S3Server.KEYS.accessKeyId() + "\r\n");
        Path secret = Files.writeString(keys.resolve("AWS_SECRET_ACCESS_KEY"), "outdated");
        try (var secure = S3Server.withTls(folder.resolve("s3"), certificate);
                NodeProcess origin = S3Server.using(NodeProcess.origin(folder.resolve("origin")), secure.prefix("p"))
                        .flags("--bucket-keys", keys.toString())
                        .start()) {
            put(origin, "file", 1, 12);
            assertThatThrownBy(() -> origin.admin().backups().create(OWN))
                    .hasMessageContaining("certificate is not trusted");

            Files.copy(certificate, keys.resolve("ca.crt"));
            BackupClient backups = origin.killAndRestart().admin().backups();
            assertThatThrownBy(() -> backups.create(OWN)).hasMessageContaining("the secret access key is wrong");

            Files.writeString(secret, "\uFEFF" + S3Server.KEYS.secretAccessKey() + "\n");
            assertThat(backups.create(OWN).uploadedBytes()).isGreaterThan(12L * MIB);
            assertThat(backups.verify(OWN).problems()).isEmpty();
        }
    }

    @Test
    void wrongKeysAMissingBucketAndAnotherVolumesPrefixAreNamed() {
        try (NodeProcess origin = origin("origin").launch();
                NodeProcess other = origin("other").start()) {
            assertFails(backup("restore", "--data", folder.resolve("none")), "There are no backups in " + prefix.url());
            origin.awaitServing().admin().backups().create(OWN);
            assertThatThrownBy(() -> other.admin().backups().create(OWN))
                    .hasMessageContaining("belongs to another volume");
            assertFails(backup("delete", "--data", origin.data(), "../volume"), "There is no backup \"../volume\"");
            Map.of(
                            "AWS_ACCESS_KEY_ID",
                            "does not know the access key id",
                            "AWS_SECRET_ACCESS_KEY",
                            "the secret access key is wrong")
                    .forEach((variable, words) -> {
                        ProcessBuilder command = S3Server.backup(prefix, "create", "--data", origin.data());
                        command.environment().put(variable, "something-else");
                        assertFails(Run.of(command, ""), words);
                    });
            assertFails(
                    Run.of(S3Server.backup(new BucketAddress("s3://absent", prefix.endpoint(), ""), "list"), ""),
                    "there is no bucket \"absent\"");
            relay.choose(_ -> Fault.CUT_BEFORE);
            assertFails(backup("list"), "cannot be reached");
        }
    }
}
