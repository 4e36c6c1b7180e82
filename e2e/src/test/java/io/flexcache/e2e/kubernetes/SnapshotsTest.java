package io.flexcache.e2e.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.SnapshotInfo;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.kubernetes.harness.App;
import io.flexcache.e2e.kubernetes.harness.Site;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.nfs.status.Status;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Snapshots, restores, clones and fills, through the real operator and real nodes. */
class SnapshotsTest extends AdministeredSites {
    private static final String SNAPSHOT = "FlexCacheSnapshot";
    private static final String RESTORE = "FlexCacheRestore";

    private void take(String name) {
        site.create(SNAPSHOT, name, "origin: o");
        site.reaches(SNAPSHOT, name, "Ready", "Taken");
    }

    private List<String> listed() {
        return site.admin("o-origin").snapshots().list().stream()
                .map(SnapshotInfo::name)
                .toList();
    }

    @Test
    void aSnapshotTakenWhileTwoCachesWriteHoldsAllThatWasAcknowledged() {
        site.patch(Site.VOLUME, "around", "{\"spec\":{\"isWritebackEnabled\":true}}");
        site.reaches(Site.VOLUME, "around", "WritebackActive", "True");
        wan.roundTrip(Duration.ofMillis(40));
        var stop = new AtomicBoolean();
        Map<String, AtomicInteger> written = Map.of("back", new AtomicInteger(), "around", new AtomicInteger());
        Map<String, Integer> acknowledged = new HashMap<>();
        try (ExecutorService writers = Executors.newFixedThreadPool(2)) {
            List<CompletableFuture<Void>> running = written.entrySet().stream()
                    .map(cache -> {
                        NfsClient nfs = mount(cache.getKey(), 0);
                        FileHandle directory = nfs.mkdir(nfs.root(), cache.getKey());
                        return CompletableFuture.runAsync(
                                () -> {
                                    for (int file = 0;
                                            !stop.get();
                                            file = cache.getValue().incrementAndGet()) {
                                        write(nfs, directory, "f" + file, 1000 + file);
                                        LockSupport.parkNanos(
                                                Duration.ofMillis(10).toNanos());
                                    }
                                },
                                writers);
                    })
                    .toList();
            try {
                site.until("both caches write", () -> written.values().stream().allMatch(count -> count.get() > 50));
                written.forEach((cache, count) -> acknowledged.put(cache, count.get()));
                take("busy");
            } finally {
                stop.set(true);
                wan.roundTrip(Duration.ZERO);
            }
            running.forEach(CompletableFuture::join);
        }

        NfsClient origin = mount("o", 0);
        acknowledged.forEach((cache, count) -> {
            FileHandle directory = origin.lookup("/.snapshot/busy/" + cache);
            IntStream.range(0, count)
                    .forEach(file -> assertThat(origin.readAll(origin.lookup(directory, "f" + file)))
                            .isEqualTo(random(1000 + file)));
            assertRefused(Status.ROFS, () -> origin.remove(directory, "f0"));
        });
        assertThat(origin.list(origin.root())).doesNotContain(".snapshot");
        site.until("the event is out", () -> site.events("busy").contains("Normal Taken"));

        site.delete(SNAPSHOT, "busy");
        site.awaitGone(SNAPSHOT, "busy");
        assertThat(listed()).doesNotContain("busy");
    }

    @Test
    void aRestoreTakesEveryCacheBackOnce() {
        NfsClient back = mount("back", 0);
        NfsClient around = mount("around", 0);
        FileHandle file = write(back, back.root(), "restored", 5000);
        assertThat(site.flexcache("snapshot", "create", "o", "good").output()).contains(".snapshot/good");
        back.write(file, 0, random(6000));
        assertThat(around.readAll(file)).isEqualTo(random(6000));

        site.create(RESTORE, "undo", "origin: o, snapshot: good");
        site.reaches(RESTORE, "undo", "Ready", "Restored");
        assertThat(around.readAll(file)).isEqualTo(random(5000));

        back.write(file, 0, random(7000));
        String owner = Json.uid(site.get(RESTORE, "undo"));
        assertThat(site.admin("o-origin")
                        .snapshots()
                        .ensureRestored("good", owner)
                        .state())
                .isEqualTo(SnapshotInfo.State.READY);
        assertThat(around.readAll(file)).isEqualTo(random(7000));

        site.flexcache("snapshot", "restore", "o", "good").output();
        assertThat(back.readAll(file)).isEqualTo(random(5000));
    }

    @Test
    void whatCannotBeDoneIsSaidInTheStatus() {
        site.create(SNAPSHOT, "orphan", "origin: nobody");
        site.create(RESTORE, "typo", "origin: o, snapshot: never");
        site.create(Site.ORIGIN, "unfilled", "source: {claimName: absent}");
        site.admin("o-origin").snapshots().create("theirs");
        site.create(SNAPSHOT, "theirs", "origin: o");

        assertThat(site.reaches(SNAPSHOT, "orphan", "Ready", "OriginNotReady")).contains("nobody");
        assertThat(site.reaches(RESTORE, "typo", "Ready", "Failed")).contains("no snapshot \"never\"");
        assertThat(site.reaches(Site.ORIGIN, "unfilled", "Ready", "SourceMissing"))
                .contains("absent");
        assertThat(site.reaches(SNAPSHOT, "theirs", "Ready", "Failed")).contains("already a snapshot");

        for (String name : List.of("orphan", "theirs")) {
            site.delete(SNAPSHOT, name);
            site.awaitGone(SNAPSHOT, name);
        }
        assertThat(listed()).contains("theirs");
    }

    @Test
    void aScheduleTakesSnapshots() {
        site.patch(Site.ORIGIN, "o", "{\"spec\":{\"snapshotSchedule\":[{\"every\":\"9999d\",\"keep\":1}]}}");

        site.reaches(Site.ORIGIN, "o", "SnapshotsOnSchedule", "True");
        site.until(
                "it is taken",
                () -> site.admin("o-origin").snapshots().list().stream()
                        .anyMatch(each -> each.owner().equals("schedule:9999d") && each.created() != null));
    }

    @Test
    void newOriginsStartFromASnapshotOrAClaimAndThenLetGoOfIt(@TempDir Path folder) {
        NfsClient back = mount("back", 0);
        FileHandle file = write(back, back.mkdir(back.root(), "cloned"), "file", 2_000_000);
        take("golden");
        back.write(file, 0, random(100));
        site.flexcache(
                        "export",
                        "o",
                        "--snapshot",
                        "golden",
                        "--path",
                        "/cloned",
                        "--to",
                        folder.resolve("cloned").toString())
                .output();
        site.apply("""
                apiVersion: v1
                kind: PersistentVolumeClaim
                metadata: {name: old}
                spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 1Gi}}}
                """);
        App owner = App.onDisk(site, "owner", "old");
        site.shell.kubectl("cp %s owner:/data/cloned".formatted(folder.resolve("cloned")));
        owner.delete();

        site.create(Site.ORIGIN, "clone", "source: {origin: o, snapshot: mistyped}");
        site.create(Site.ORIGIN, "filled", "source: {claimName: old}");
        assertThat(site.reaches(Site.ORIGIN, "clone", "Ready", "NodeFailed")).contains("no snapshot \"mistyped\"");
        site.patch(Site.ORIGIN, "clone", "{\"spec\":{\"source\":{\"snapshot\":\"golden\"}}}");

        for (String name : List.of("filled", "clone")) {
            site.reaches(Site.ORIGIN, name, "Ready", "True");
            site.reaches(Site.ORIGIN, name, "Filled", "True");
            NfsClient copy = mount(name, 0);
            assertThat(copy.readAll(copy.lookup("/cloned/file"))).isEqualTo(random(2_000_000));
            assertThat(site.get("Pod", name + "-origin-0").at("/spec/volumes").findValuesAsText("name"))
                    .doesNotContain("source");
        }

        site.flexcache("import", "o", "--from", folder.toString(), "--path", "/imported")
                .output();
        assertThat(back.readAll(back.lookup("/imported/cloned/file"))).isEqualTo(random(2_000_000));
    }
}
