package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.ClientDelegation;
import io.flexcache.volume.sharing.Owner;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a cache takes ahead of its clients, and what it leaves to other sites. */
class TakingAheadTest extends Story {
    private static final int FILES = 40;

    private final List<InodeId> files = new ArrayList<>();

    @Override
    protected void begin() {
        start(1024, 512);
        sites.all().forEach(site -> site.loop.diskLatency = Duration.ofMillis(1));
        sites.caches.forEach(cache -> cache.wan.shape(0, SimulatedWan.LONG_QUEUE, Duration.ofMillis(64)));
        InodeId folder = make(origin, InodeId.ROOT, "d", FileType.DIRECTORY);
        IntStream.range(0, FILES).forEach(number -> files.add(file(origin, folder, "f" + number, "old")));
    }

    private void change(Site site, int from, int to) {
        IntStream.range(from, to).forEach(number -> write(site, find(site, "d", "f" + number), 0, "new"));
    }

    private void moment() {
        world.run(Duration.ofMillis(400));
    }

    @Test
    void twoChangesTakeNothingAheadAndThreeTakeTheFolderAndItsFiles() {
        change(east, 0, 2);
        moment();
        assertThat(status(east).writeDelegations()).isEqualTo(2);
        change(east, 2, 3);
        moment();
        assertThat(status(east).writeDelegations()).isEqualTo(FILES + 1);
    }

    @Test
    void changesToSubfoldersTakeTheOthersButNotWhatIsInThem() {
        InodeId top = make(origin, InodeId.ROOT, "top", FileType.DIRECTORY);
        List<InodeId> folders = IntStream.range(0, FILES)
                .mapToObj(number -> make(origin, top, "d" + number, FileType.DIRECTORY))
                .toList();
        InodeId inner = file(origin, folders.getLast(), "f", "old");
        IntStream.range(0, 3).forEach(number -> new Worker(world, east).chmod("/top/d" + number, 0700));
        moment();
        assertThat(east.cache.delegations().writer(folders.getLast())).isNotNull();
        assertThat(east.cache.delegations().writer(inner)).isNull();
    }

    @ParameterizedTest
    @CsvSource({"/f, FILE", "/d/f, FILE", "/top, DIRECTORY"})
    void changesToFilesOrInTheRootTakeNoSubfolder(String prefix, FileType type) {
        InodeId parent = prefix.startsWith("/d/") ? find(origin, "d") : InodeId.ROOT;
        InodeId subfolder = make(origin, parent, "subfolder", FileType.DIRECTORY);
        List<String> paths = List.of(prefix + "a", prefix + "b", prefix + "c");
        paths.forEach(path -> make(origin, parent, path.substring(path.lastIndexOf('/') + 1), type));
        paths.forEach(path -> new Worker(world, east).chmod(path, 0700));
        moment();
        assertThat(east.cache.delegations().writer(subfolder)).isNull();
    }

    @Test
    void changesThatAreSecondsApartAreNoRun() {
        for (int number = 0; number < 5; number++) {
            change(east, number, number + 1);
            pass(3);
        }
        assertThat(status(east).writeDelegations()).isEqualTo(5);
    }

    @Test
    void whatWasNotChangedGoesBackSoThatALostCacheBlocksOnlyTheRest() {
        change(east, 0, 3);
        pass(13);
        cutOff(east);
        assertThat(read(origin, find(origin, "d", "f9"))).isEqualTo("old");
        refused(Failure.TRY_LATER, () -> read(origin, files.getFirst()));
    }

    @Test
    void anotherSiteReadsWhatWasChangedUnderADelegationThatWasTakenAhead() {
        change(east, 0, FILES);
        files.forEach(file -> assertThat(read(west, file)).isEqualTo("new"));
    }

    @Test
    void aFileThatAnotherSiteHasOpenIsLeftToIt() {
        InodeId open = files.getLast();
        world.await(west.volume
                .sharing()
                .open(open, new Claim.Open(new Owner(Bytes.of("client"), Bytes.of("owner")), Claim.Open.READ, 0)));
        read(west, files.get(20));
        pass(1);
        change(east, 0, 3);
        pass(3);
        assertThat(west.cache.delegations().isCurrent(open)).isTrue();
        assertThat(east.cache.delegations().writer(files.get(20))).isNotNull();
    }

    @Test
    void aFileThatIsOpenAtTheOriginIsLeftToIt() {
        world.await(origin.volume
                .sharing()
                .open(
                        files.getLast(),
                        new Claim.Open(new Owner(Bytes.of("client"), Bytes.of("owner")), Claim.Open.WRITE, 0)));
        change(east, 0, 3);
        pass(3);
        assertThat(east.cache.delegations().writer(files.getLast())).isNull();
        assertThat(east.cache.delegations().writer(files.get(20))).isNotNull();
    }

    @ParameterizedTest
    @CsvSource({"0, false", "0, true", "2, false", "2, true"})
    void aClientsDelegationIsRecalledForAGuessUnlessTheClientIsSilent(int home, boolean silent) {
        Site site = sites.all().get(home);
        var held = new Delegated(files.getLast(), Bytes.of("client"), false, new AtomicBoolean());
        read(site, held.file());
        assertThat(world.await(site.volume.sharing().delegate(held))).isTrue();
        if (silent) {
            site.volume.sharing().fellSilent(held.client(), () -> {});
        }
        pass(1);
        change(east, 0, 3);
        pass(3);
        assertThat(held.recalled().get()).isEqualTo(!silent);
    }

    private record Delegated(InodeId file, Bytes client, boolean isWrite, AtomicBoolean recalled)
            implements ClientDelegation {
        @Override
        public void recall() {
            recalled.set(true);
        }
    }

    @Test
    void aWriterWithMuchToFlushIsNotHeldUpForAGuess() {
        west.maxWanBytesPerSecond = 16 << 10;
        restart(west);
        pass(3);
        IntStream.range(0, 8).forEach(part -> write(west, files.getLast(), part << 17, "x".repeat(128 << 10)));
        pass(1);
        change(east, 0, 3);
        pass(3);
        assertThat(status(west).dirtyBytes()).isPositive();
        assertThat(status(west).recalls()).isZero();
        write(west, files.getLast(), 0, "more");
    }

    @Test
    void aSweepKeepsWithinAWanCapAndAClientDoesNotWaitBehindIt() {
        InodeId folder = find(origin, "d");
        IntStream.range(FILES, 1000).forEach(number -> files.add(file(origin, folder, "f" + number, "old")));
        east.maxWanBytesPerSecond = 8 << 10;
        restart(east);
        pass(3);
        world.await(east.volume.list(Caller.ROOT, folder, 0, 1000));
        pass(60);
        List.of(InodeId.ROOT, folder).forEach(walked -> world.await(east.volume.list(Caller.ROOT, walked, 0, 1000)));
        change(east, 0, 3);
        pass(2);
        assertThat(status(east).writeDelegations()).isBetween(100L, 300L);
        long began = east.loop.nanos();
        write(east, files.get(800), 0, "new");
        assertThat(Duration.ofNanos(east.loop.nanos() - began)).isLessThan(Duration.ofMillis(500));
    }

    @Test
    void aCacheKeepsOutOfAFolderForAWhileOnceAnotherSiteWantsWhatItTook() {
        change(east, 0, 3);
        moment();
        read(origin, files.getLast());
        flush(east);
        change(east, 3, 9);
        moment();
        assertThat(status(east).writeDelegations()).isEqualTo(6);
        pass(20);
        change(east, 9, 12);
        moment();
        assertThat(status(east).writeDelegations()).isEqualTo(FILES + 1);
    }

    @Test
    void aCacheOfAnOlderOriginTakesNoWriteDelegationAheadAndStillFetchesAhead() {
        east.dialer = OlderOrigin::new;
        restart(east);
        pass(3);
        change(east, 0, 5);
        IntStream.range(5, 8).forEach(number -> read(east, files.get(number)));
        moment();
        long misses = status(east).misses();
        files.subList(8, FILES).forEach(file -> assertThat(read(east, file)).isEqualTo("old"));
        assertThat(status(east).writeDelegations()).isEqualTo(5);
        assertThat(status(east).misses()).isEqualTo(misses);
    }

    @Test
    void aCacheThatStopsInMidSweepHoldsNothing() {
        change(east, 0, 3);
        world.await(east.cache.departure().drain());
        pass(2);
        world.await(east.cache.departure().handBack());
        assertThat(origin.origin.delegations().ofKind(Wire.Kind.WRITE)).isEmpty();
    }
}
