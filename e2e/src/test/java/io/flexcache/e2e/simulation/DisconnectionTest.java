package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.admin.api.CacheSettings;
import io.flexcache.admin.api.DelegationInfo;
import io.flexcache.admin.api.OriginSettings;
import io.flexcache.admin.api.RevokeRequest;
import io.flexcache.admin.api.SalvagedFile;
import io.flexcache.peering.Protocol;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Owner;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DisconnectionTest extends Story {
    @Test
    void aCutOffReaderStopsServingBeforeAWriterPasses() {
        InodeId file = file(origin, InodeId.ROOT, "f", "old");
        assertThat(read(around, file)).isEqualTo("old");
        cutOff(around);
        assertThat(read(around, file)).isEqualTo("old");
        refused(Failure.TRY_LATER, () -> write(origin, file, 0, "new"));
        pass(2);
        write(origin, file, 0, "new");
        refused(Failure.TRY_LATER, () -> read(around, file));
        reconnect(around);
        assertThat(read(around, file)).isEqualTo("new");
    }

    @Test
    void aCacheStaysWarmThroughAnOutageAndARestart() {
        InodeId file = file(origin, InodeId.ROOT, "f", "text");
        read(around, file);
        cutOff(around);
        pass(60);
        restart(around);
        reconnect(around);
        assertThat(read(around, find(around, "f"))).isEqualTo("text");
        assertThat(status(around).misses()).isZero();
    }

    @Test
    void serveCachedServesWhatItHasAndSaysSo() {
        InodeId file = file(origin, InodeId.ROOT, "f", "old");
        read(around, file);
        around.cacheAdmin().apply(new CacheSettings(false, CacheSettings.WhenDisconnected.SERVE_CACHED));
        cutOff(around);
        pass(15);
        write(origin, file, 0, "new");
        assertThat(read(around, file)).isEqualTo("old");
        assertThat(status(around).servingStale()).isTrue();
        reconnect(around);
        assertThat(read(around, file)).isEqualTo("new");
        assertThat(status(around).servingStale()).isFalse();
    }

    @Test
    void withGlobalFileLockingACutOffCacheServesAndWritersWait() {
        origin.origin.apply(new OriginSettings(true));
        InodeId file = file(origin, InodeId.ROOT, "f", "old");
        read(around, file);
        pass(5);
        cutOff(around);
        pass(600);
        refused(Failure.TRY_LATER, () -> write(origin, file, 0, "new"));
        assertThat(read(around, file)).isEqualTo("old");
        reconnect(around);
        write(origin, file, 0, "new");
        assertThat(read(around, file)).isEqualTo("new");
    }

    @Test
    void aCutOffHolderWorksOnWhileOthersWaitOnlyForItsFiles() {
        InodeId held = file(east, InodeId.ROOT, "held", "one");
        cutOff(east);
        pass(3600);
        write(east, held, 3, " two");
        CompletableFuture<Attributes> waiting = west.volume.attributes(held);
        pass(1);
        assertThat(world.await(origin.originAdmin().delegations(1)))
                .containsExactly(
                        new DelegationInfo("/held", held.value(), "write", List.of("cache-1"), List.of("cache-2")));
        assertThat(read(around, file(west, InodeId.ROOT, "other", "free"))).isEqualTo("free");
        refused(Failure.TRY_LATER, () -> world.await(waiting));
        reconnect(east);
        assertThat(status(east).dirtyBytes()).isZero();
        assertThat(read(west, held)).isEqualTo("one two");
    }

    @Test
    void aRevokedHolderSetsItsFilesAsideWholeAndSalvageNamesWhatItLacks(@TempDir Path to) throws IOException {
        InodeId folder = make(east, InodeId.ROOT, "d", FileType.DIRECTORY);
        InodeId clean = file(east, folder, "kept", "clean part");
        InodeId partial = file(origin, InodeId.ROOT, "partial", "never fetched");
        write(east, partial, 13, "!");
        InodeId spared = file(east, InodeId.ROOT, "spared", "a");
        pass(3);
        cutOff(east);
        write(east, clean, 10, ", dirty part");
        write(east, partial, 14, "?");
        write(east, spared, 1, "b");
        file(east, make(east, folder, "new", FileType.DIRECTORY), "born", "only here");

        assertThat(world.await(origin.originAdmin().revoke(new RevokeRequest("/d", null, false))))
                .extracting(DelegationInfo::path)
                .containsExactlyInAnyOrder("/d", "/d/kept");
        refused(Failure.TRY_LATER, () -> read(west, clean));
        world.await(origin.originAdmin().revoke(new RevokeRequest("/d", null, true)));
        world.await(origin.originAdmin().revoke(new RevokeRequest("/partial", null, true)));
        write(west, clean, 0, "CLEAN");
        reconnect(east);
        restart(east);
        pass(15);

        assertThat(read(east, clean)).isEqualTo("CLEAN part");
        assertThat(read(origin, spared)).isEqualTo("ab");
        refused(Failure.NO_SUCH_NAME, () -> find(east, "d", "new"));
        assertThat(status(east).setAsideFiles()).isEqualTo(3);
        assertThat(sites.awaitThread(east.cacheAdmin().salvage(to.toString())))
                .containsExactlyInAnyOrder(
                        new SalvagedFile("/d/kept", 22, List.of()),
                        new SalvagedFile("/partial", 15, List.of("0-13")),
                        new SalvagedFile("/d/new/born", 9, List.of()));
        assertThat(to.resolve("d/kept")).hasContent("clean part, dirty part");
        assertThat(to.resolve("d/new/born")).hasContent("only here");
        assertThat(Files.readString(to.resolve("partial"))).isEqualTo("\0".repeat(13) + "!?");
        assertThat(status(east).setAsideFiles()).isZero();
        assertThat(status(east).salvagedTo()).isEqualTo(to.toString());
    }

    @Test
    void aFlushThatWasOnItsWayWhenItsGenerationWasRevokedChangesNothing() {
        InodeId file = file(east, InodeId.ROOT, "f", "first");
        pass(3);
        cutOff(east);
        write(east, file, 0, "stale");
        pass(1);
        world.await(origin.originAdmin().revoke(new RevokeRequest("/f", null, true)));
        write(origin, file, 0, "fresh");
        reconnect(east);
        sites.all().forEach(site -> assertThat(read(site, file)).isEqualTo("fresh"));
        assertThatThrownBy(() -> flush(east)).hasMessageContaining("a revoke set 1 files aside");
    }

    @Test
    void anOperationIsNeverAnsweredWithTheOutcomeOfOneFromAnEarlierRun() {
        Futures.detach(around.volume.mutate(
                Caller.ROOT, Mutation.Create.of(InodeId.ROOT, Bytes.of("before"), FileType.FILE, 0644)));
        world.runUntil(
                () -> origin.store
                        .directories()
                        .find(InodeId.ROOT, Bytes.of("before"))
                        .isPresent(),
                Duration.ofMinutes(1));
        restart(around);
        var after = around.volume.mutate(
                Caller.ROOT, Mutation.Create.of(InodeId.ROOT, Bytes.of("after"), FileType.FILE, 0644));
        // The operation has left behind the resume, and neither arrives.
        world.runUntil(() -> !around.cache.writeAround().unanswered().isEmpty(), Duration.ofMinutes(1));
        around.wan.cut();
        assertThat(world.await(after).subject().id()).isEqualTo(find(origin, "after"));
    }

    @Test
    void sitesThatRestartTogetherReclaimTheirLocksWithoutWaitingForEachOther() {
        InodeId file = file(origin, InodeId.ROOT, "f", "text");
        Function<Site, Claim.Lock> own = site -> new Claim.Lock(
                new Owner(Bytes.of(site.toString()), Bytes.EMPTY), site.id.value(), site.id.value(), true);
        sites.all()
                .forEach(site -> assertThat(world.await(site.volume.sharing().lock(file, own.apply(site))))
                        .isEmpty());
        sites.all().forEach(site -> site.kill(true));
        sites.all().forEach(Site::start);
        sites.all()
                .forEach(site -> assertThat(world.await(site.volume.sharing().lock(file, own.apply(site))))
                        .isEmpty());
        sites.all().forEach(site -> site.volume.sharing().endGrace());
        sites.caches.forEach(site -> assertThat(world.await(origin.volume
                        .sharing()
                        .test(
                                file,
                                new Claim.Lock(own.apply(origin).owner(), site.id.value(), site.id.value(), false))))
                .contains(own.apply(site)));
    }

    @Test
    void aRevokeThatCrossesADowngradeEndsTheReadDelegationToo() {
        InodeId file = file(east, InodeId.ROOT, "f", "old");
        pass(3);
        east.cache.returns().giveBack(east.cache.delegations().writer(file), true);
        world.await(origin.originAdmin().revoke(new RevokeRequest("/f", null, true)));
        write(origin, file, 0, "new");
        pass(3);
        assertThat(read(east, file)).isEqualTo("new");
    }

    @Test
    void aCacheThatHoldsWritesIsRemovedOnlyByForce() {
        InodeId file = file(east, InodeId.ROOT, "f", "text");
        pass(3);
        east.kill(true);
        assertThatThrownBy(() -> world.await(origin.originAdmin().removeCache("cache-1", false)))
                .hasMessageContaining("holds 1 write delegations");
        world.await(origin.originAdmin().removeCache("cache-1", true));
        assertThat(read(west, file)).isEqualTo("text");
        assertThat(origin.origin.peers().reservedBytes()).isZero();
    }

    @Test
    void aRemovedCacheStaysFencedThroughARestartAndAnOutage() {
        InodeId file = file(east, InodeId.ROOT, "f", "text");
        world.await(origin.originAdmin().removeCache("cache-1", true));
        pass(3);
        cutOff(east);
        restart(east);
        pass(30);
        refused(Failure.TRY_LATER, () -> write(east, file, 0, "never flushed"));
        assertThat(status(east).connection().message()).endsWith(Protocol.REMOVED);
    }

    @Test
    void aCacheKnowsThatItHasLeftEvenIfItsOriginThenGoes() {
        CompletableFuture<Void> left = east.cacheAdmin().leave();
        world.runUntil(() -> east.cache.link().isRefused(), Duration.ofMinutes(1));
        origin.kill(true);
        pass(30);
        assertThat(left).isCompletedWithValue(null);
        assertThat(status(east).connection().code()).isEqualTo("Left");
    }
}
