package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.Quota;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.settings.Settings;
import io.flexcache.admin.transfer.Item;
import io.flexcache.admin.transfer.Source;
import io.flexcache.node.audit.AuditFiles;
import io.flexcache.node.audit.AuditLog;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Copy;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CopyOffloadTest extends Story {
    private static long carried(Site cache) {
        return cache.wan.toOrigin.carriedBytes + cache.wan.toCache.carriedBytes;
    }

    private void assertSame(Site site, InodeId copy, InodeId source, int mebibytes) {
        for (long at = 0; at < mebibytes; at++) {
            assertThat(read(site, copy, at * MIB, MIB).equals(read(origin, source, at * MIB, MIB)))
                    .as("mebibyte %d at %s", at, site)
                    .isTrue();
        }
    }

    private Copy.Result ask(Site site, Copy copy) {
        return world.await(insist(() -> site.volume.copy(Caller.ROOT, copy)));
    }

    @Test
    void aCopyAtAnySiteSendsNoDataAndTakesNoRoom() {
        startLarge();
        InodeId source = largeFile(origin, "source", 3);
        long live = origin.store.ledger().liveBytes();

        for (Site cache : List.of(east, around)) {
            long before = carried(cache);
            InodeId target = copyOf(cache, source, cache.toString());
            assertThat(carried(cache) - before).isBetween(1L, 8192L);
            assertSame(cache, target, source, 3);
        }

        assertThat(origin.store.ledger().liveBytes()).isEqualTo(live);
        assertThat(world.await(origin.originAdmin().status())).satisfies(status -> {
            assertThat(status.sharedBytes()).isEqualTo(6L * MIB);
            assertThat(status.copiedBytes()).isEqualTo(6L * MIB);
        });
    }

    @Test
    void aCopyHasTheSourcesDirtyDataAndReplacesEveryCopyOfItsRange() {
        InodeId target = file(origin, InodeId.ROOT, "target", "0123456789");
        sites.all().forEach(site -> read(site, target));
        InodeId source = make(east, InodeId.ROOT, "source", FileType.FILE);
        write(east, source, 0, "dirty");
        assertThat(status(east).dirtyBytes()).isPositive();

        copy(around, new Copy(source, 1, target, 2, 3));

        assertThat(around.store.extents().list(target.value(), 0, 10))
                .as("what the cache that asked has kept")
                .hasSize(2);
        sites.all().forEach(site -> assertThat(read(site, target)).isEqualTo("01irt56789"));
    }

    @Test
    void aCopyWhoseAnswerIsLostIsNotMadeAgain() {
        InodeId source = file(origin, InodeId.ROOT, "source", "first");
        InodeId target = make(origin, InodeId.ROOT, "target", FileType.FILE);
        CompletableFuture<Copy.Result> result = around.volume.copy(Caller.ROOT, new Copy(source, 0, target, 0, 0));
        world.runUntil(() -> origin.store.copier().copiedBytes() > 0, Duration.ofMinutes(1));
        around.wan.cut();
        cutOff(around);
        world.await(insist(() -> origin.volume.mutate(Caller.ROOT, writing(source, 0, "second"))));
        assertThat(result).isNotDone();

        reconnect(around);

        assertThat(((Copy.Done) world.await(result)).count()).isEqualTo(5);
        assertThat(read(around, target)).isEqualTo("first");
    }

    @Test
    void withoutALinkAWriteBackCacheMakesASmallCopyItselfAndLeavesALargeOneToTheClient() {
        startLarge();
        InodeId large = largeFile(east, "large", 2);
        InodeId small = file(east, InodeId.ROOT, "small", "text");
        InodeId target = make(east, InodeId.ROOT, "target", FileType.FILE);
        cutOff(east);
        pass(30);

        assertThat(copy(east, new Copy(small, 0, target, 0, 0))).isEqualTo(4);
        assertThat(ask(east, new Copy(large, 0, target, 0, 0))).isEqualTo(Copy.Declined.THIS_TIME);

        reconnect(east);
        assertThat(read(origin, target)).isEqualTo("text");
    }

    @Test
    void manySmallCopiesAtOnceHoldOnlySoMuchDataInMemory() {
        startLarge();
        InodeId source = largeFile(east, "source", 1);
        List<InodeId> targets = IntStream.range(0, 24)
                .mapToObj(number -> make(east, InodeId.ROOT, "target" + number, FileType.FILE))
                .toList();
        long hits = status(east).hits();
        Runnable release = east.disk.stallSyncs();

        List<CompletableFuture<Copy.Result>> results = targets.stream()
                .map(target -> east.volume.copy(Caller.ROOT, new Copy(source, 0, target, 0, 0)))
                .toList();
        pass(2);

        assertThat(origin.store.copier().copiedBytes())
                .as("what the origin has copied")
                .isZero();
        assertThat(status(east).hits() - hits).as("mebibytes read").isEqualTo(8);
        release.run();
        results.forEach(result -> assertThat(world.<Copy.Result>await(result)).isInstanceOf(Copy.Done.class));
        targets.forEach(target -> assertSame(origin, target, source, 1));
    }

    @Test
    void aCacheOfAnOlderOriginLeavesCopiesToItsClients() {
        InodeId source = file(origin, InodeId.ROOT, "source", "text");
        InodeId target = make(origin, InodeId.ROOT, "target", FileType.FILE);
        around.dialer = OlderOrigin::new;
        restart(around);

        assertThat(ask(around, new Copy(source, 0, target, 0, 0))).isEqualTo(Copy.Declined.ALWAYS);
        assertThat(read(origin, target)).isEmpty();
    }

    @Test
    void eachCopyIsChargedInFullAndOneThatWouldPassAQuotaChangesNothing() {
        InodeId source = file(origin, InodeId.ROOT, "source", "x".repeat(4000));
        origin.quotas = List.of(new Quota(Quota.Kind.USER, "0", 11_999L, null));
        origin.origin.apply(origin.originSettings());
        pass(3);
        copyOf(around, source, "first");

        for (Site site : sites.all()) {
            InodeId target = make(site, InodeId.ROOT, site.toString(), FileType.FILE);
            refused(Failure.OVER_QUOTA, () -> copy(site, new Copy(source, 0, target, 0, 0)));
            assertThat(read(site, target)).isEmpty();
        }
        assertThat(origin.origin.quotas().describe().getFirst().usedBytes()).isEqualTo(8000);
    }

    @Test
    void theAuditLogNamesBothFilesAndTheSite(@TempDir Path data) {
        InodeId source = file(origin, InodeId.ROOT, "source", "text");
        try (var log = new AuditLog(data, 1)) {
            origin.origin.oversight().logTo(log);
            origin.origin.apply(Settings.defaults(Role.ORIGIN)
                    .with(Map.of("audit", "Changes"))
                    .origin());
            copyOf(around, source, "target");
        }

        assertThat(AuditFiles.tail(data, 1).getFirst())
                .contains("\"op\":\"copy\",\"path\":\"/source\",\"to\":\"/target\"", "\"bytes\":4", around.toString());
    }

    @Test
    void anExportHasTheDataOfEachCopy() {
        copyOf(origin, file(origin, InodeId.ROOT, "source", "text"), "target");

        List<Item> items = sites.awaitThread(CompletableFuture.supplyAsync(() -> {
            try (Source export = origin.originAdmin().transfers().read(null, "/")) {
                return export.next().items();
            }
        }));

        assertThat(items)
                .filteredOn(Item.Data.class::isInstance)
                .map(item -> new String(((Item.Data) item).bytes(), StandardCharsets.UTF_8))
                .containsExactly("text", "text");
    }
}
