package io.flexcache.e2e.bucket;

import static io.flexcache.admin.api.BackupRequest.OWN;
import static io.flexcache.e2e.data.SeededFiles.MIB;
import static io.flexcache.e2e.data.SeededFiles.assertHas;
import static io.flexcache.e2e.data.SeededFiles.mount;
import static io.flexcache.e2e.data.SeededFiles.names;
import static io.flexcache.e2e.data.SeededFiles.put;
import static io.flexcache.e2e.data.SeededFiles.remove;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.flexcache.admin.api.BackupRequest;
import io.flexcache.admin.api.BucketAddress;
import io.flexcache.admin.api.TierStatus;
import io.flexcache.admin.client.BackupClient;
import io.flexcache.e2e.bucket.FaultyRelay.Fault;
import io.flexcache.e2e.data.Pieces;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Replicas;
import io.flexcache.e2e.node.S3Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class TieringTest extends WithServer {
    private static final Duration MINUTE = Duration.ofMinutes(1);

    private static TierStatus tier(NodeProcess origin) {
        return origin.admin().originStatus().tier();
    }

    static void awaitTier(NodeProcess origin, Predicate<TierStatus> wanted) {
        await().atMost(MINUTE).until(() -> tier(origin), wanted);
    }

    private static long logBytes(NodeProcess node) throws IOException {
        try (Stream<Path> files = Files.list(node.data().resolve("log"))) {
            return files.mapToLong(file -> file.toFile().length()).sum();
        }
    }

    @Test
    @Tag("soak")
    void aVolumeHoldsSeveralTimesItsDiskThroughAFaultyLinkAndFreesWhatIsDeleted() throws IOException {
        try (NodeProcess origin = origin("origin")
                .size("128Mi")
                .flags("--tiered-size", "12800Mi", "--encryption-key-file", key("5a"))
                .start()) {
            assertThat(origin.admin().originStatus().totalBytes()).isGreaterThan(12_000L * MIB);
            relay.spoilOneIn(8);
            put(origin, "old", 1, 100);
            origin.admin().snapshots().create("then");
            put(origin, "old", 2, 100);
            put(origin, "new", 3, 150);
            assertThat(logBytes(origin)).isLessThan(128L * MIB);

            origin.killAndRestart();
            assertHas(origin, ".snapshot/then/old", 1, 100);
            assertHas(origin, "old", 2, 100);
            assertHas(origin, "new", 3, 150);
            assertThat(relay.applied()).hasSize(Fault.values().length - 1);

            assertThat(bytesUnder("")).isGreaterThan(250L * MIB);
            origin.admin().snapshots().delete("then", null);
            remove(origin, "new");
            // Compaction has put some of what is deleted into the objects of the 100 MiB that stay.
            await().atMost(MINUTE.multipliedBy(2)).until(() -> bytesUnder("") < 150L * MIB);
            assertHas(origin.killAndRestart(), "old", 2, 100);
        }
    }

    @Test
    void withoutTheBucketColdReadsWaitAndAllElseWorksAndWhatIsReadAgainComesBack() throws IOException {
        try (NodeProcess origin = origin("origin").flags("--tiered-size", "1Gi").start()) {
            put(origin, "cold", 1, 20);
            put(origin, "filler", 2, 5);
            relay.choose(request -> request.matches("GET \\S*/data/\\S+ .*") ? Fault.DAMAGED_ANSWER : Fault.NONE);
            origin.admin().set(Map.of("tierAfter", "1s"));
            await().atMost(MINUTE).until(() -> origin.log().contains("is not used"));
            assertThat(tier(origin).coldBytes())
                    .as("what went although it could not be read back")
                    .isZero();
            relay.heal();
            awaitTier(origin, tier -> tier.coldBytes() >= 20L * MIB);
            origin.admin().set(Map.of("tierAfter", "1d"));

            relay.choose(_ -> Fault.CUT_BEFORE);
            origin.killAndRestart();
            CompletableFuture<Void> reading = CompletableFuture.runAsync(() -> assertHas(origin, "cold", 1, 20));
            awaitTier(origin, tier -> tier.problem() != null);
            put(origin, "warm", 3, 2);
            assertHas(origin, "warm", 3, 2);
            assertThat(names(origin)).containsExactlyInAnyOrder("cold", "filler", "warm");
            assertThat(origin.metric("flexcache_tier_stalled")).isEqualTo(1);
            assertThat(reading).isNotDone();
            relay.heal();
            assertThat(reading).succeedsWithin(MINUTE);

            assertHas(origin, "cold", 1, 20);
            awaitTier(origin, tier -> tier.broughtBackBytes() >= 20L * MIB);
            put(origin, "warm", 4, 2);
            relay.choose(_ -> Fault.CUT_BEFORE);
            assertHas(origin.killAndRestart(), "cold", 1, 20);

            relay.heal();
            origin.admin().set(Map.of("tieredSize", "0", "bringBack", "true"));
            await().atMost(MINUTE).until(() -> tier(origin) == null);
            await().atMost(MINUTE)
                    .until(() -> objects("data/").isEmpty() && objects("roots/").isEmpty());
            assertHas(origin, "filler", 2, 5);
            assertSound(origin);
        }
    }

    @Test
    void aBackupOfATieredVolumeSharesItsObjectsAndRestoresOntoASmallDisk() {
        try (NodeProcess origin =
                origin("origin").size("128Mi").flags("--tiered-size", "1Gi").start()) {
            put(origin, "file", 1, 200);
            assertThat(origin.admin().backups().create(OWN).uploadedBytes()).isLessThan(110L * MIB);
            assertThat(bytesUnder("")).isLessThan(215L * MIB);
            put(origin, "file", 2, 200);
        }
        try (NodeProcess origin = restored("new").size("128Mi").start()) {
            assertHas(origin, "file", 1, 200);
            put(origin, "more", 3, 150);
            assertHas(origin.killAndRestart(), "more", 3, 150);
            assertSound(origin);
        }
    }

    @Test
    @Tag("soak")
    void aLostColdObjectCountsAgainstEveryBackupAndStopsNoneToASecondPrefixWhichThenTakesOver() {
        BucketAddress second = server.prefix("second/" + UUID.randomUUID());
        var toSecond = new BackupRequest(second, S3Server.KEYS, null);
        try (NodeProcess origin = origin("origin")
                .flags("--tiered-size", "1Gi", "--tier-after", "1s")
                .start()) {
            BackupClient backups = origin.admin().backups();
            put(origin, "file", 1, 16);
            backups.create(OWN);
            awaitTier(origin, tier -> tier.coldBytes() >= 16L * MIB);
            String key = objects("data/").stream()
                    .filter(object -> object.bytes() > MIB)
                    .findFirst()
                    .orElseThrow()
                    .key();
            byte[] good = content(key);
            byte[] damaged = good.clone();
            damaged[MIB] ^= 1;
            bucket.put(key, damaged, damaged.length);

            assertThat(backups.verify(OWN).problems()).hasSize(1);
            for (BackupRequest where : List.of(OWN, OWN, toSecond, toSecond)) {
                assertThat(backups.create(where).damagedSegments()).isOne();
            }
            assertThat(origin.admin().originStatus().backups().last()).isNull();
            bucket.put(key, good, good.length);
            assertThat(backups.create(OWN).damagedSegments()).isZero();
            assertThat(backups.create(toSecond).damagedSegments()).isZero();

            origin.admin().set(Map.of("bucket", second.url(), "bucketEndpoint", second.endpoint()));
            assertThat(backups.create(OWN).uploadedBytes())
                    .as("what is sent again, to be read back")
                    .isGreaterThan(16L * MIB);
            await().atMost(MINUTE).until(() -> objects("roots/hold-").isEmpty());
            objects("data/").forEach(object -> bucket.delete(object.key()));
            assertHas(origin, "file", 1, 16);
        }
    }

    @Test
    @Tag("soak")
    void oneReadMayTouchMoreColdChunksThanAreKept() {
        int piece = 4096;
        byte[] content = Pieces.of(1, MIB);
        try (NodeProcess origin = origin("origin").size("1Gi").start()) {
            try (NfsClient nfs = mount(origin)) {
                FileHandle scattered = nfs.create(nfs.root(), "scattered");
                FileHandle between = nfs.create(nfs.root(), "between");
                for (int at = 0; at < MIB; at += piece) {
                    nfs.writeUnstable(scattered, at, Arrays.copyOfRange(content, at, at + piece));
                    nfs.writeUnstable(between, (long) at / piece * MIB, content);
                }
                nfs.commit(scattered);
            }
            origin.admin().backups().create(OWN);
        }
        try (NodeProcess thin = restored("thin", "--restore-thin").size("64Mi").start();
                NfsClient nfs = mount(thin)) {
            assertThat(Arrays.mismatch(nfs.read(nfs.lookup("scattered"), 0, MIB), content))
                    .isEqualTo(-1);
            assertThat(tier(thin).fetchedBytes())
                    .as("less than a chunk for each piece")
                    .isLessThan(256L * MIB);
        }
    }

    @Test
    void aThinCloneServesAtOnceAndItsSourceCannotPruneWhatItNeeds() {
        try (NodeProcess source = origin("source").start()) {
            put(source, "file", 1, 40);
            String backup = source.admin().backups().create(OWN).name();
            try (NodeProcess clone =
                    restored("clone", "--restore-thin", "--restore-as-clone").start()) {
                assertThat(tier(clone).coldBytes()).isGreaterThanOrEqualTo(40L * MIB);
                assertThat(tier(clone).sources()).containsExactly(prefix.url());
                put(clone, "own", 2, 1);

                remove(source, "file");
                source.admin().backups().create(OWN);
                source.admin().backups().delete(new BackupRequest(null, null, backup));
                assertThat(source.admin().backups().list(OWN).holds()).hasSize(1);
                clone.killAndRestart().admin().set(Map.of("bucketEndpoint", server.endpoint()));
                relay.choose(_ -> Fault.CUT_BEFORE);
                assertHas(clone, "file", 1, 40);
                relay.heal();
                assertThat(names(source)).isEmpty();

                clone.admin().set(Map.of("bringBack", "true"));
                await().atMost(MINUTE).until(() -> objects("roots/hold-").isEmpty());
                String last =
                        source.admin().backups().list(OWN).backups().getLast().name();
                assertThat(source.admin().backups().delete(new BackupRequest(null, null, last)))
                        .isGreaterThan(35L * MIB);
                assertHas(clone.killAndRestart(), "file", 1, 40);
                assertHas(clone, "own", 2, 1);
                assertSound(clone);
            }
        }
    }

    @Test
    @Tag("soak")
    void replicasShareOneColdCopyAndEachLeaderReadsAndBacksItUp() throws IOException {
        try (var origin = new Replicas(
                        folder,
                        3,
                        at -> origin(at.getFileName().toString()).size("128Mi").flags("--tiered-size", "1Gi"))
                .start()) {
            NodeProcess first = origin.leader();
            put(first, "file", 1, 160);
            first.admin().backups().create(OWN);
            first.loseDisk();
            put(origin.leader(), "more", 2, 40);
            origin.start().handOverTo(first);
            try (NfsClient nfs = mount(first)) {
                assertHas(nfs, nfs.lookup("file"), 1, 160);
                assertHas(nfs, nfs.lookup("more"), 2, 40);
            }
            first.admin().backups().create(OWN);
            assertThat(first.admin().backups().verify(OWN).problems()).isEmpty();
            assertThat(bytesUnder("")).isLessThan(250L * MIB);
            for (NodeProcess replica : origin.all()) {
                assertThat(logBytes(replica)).isLessThan(128L * MIB);
            }
        }
        try (NodeProcess alone = restored("alone").size("128Mi").start()) {
            assertHas(alone, "more", 2, 40);
        }
    }
}
