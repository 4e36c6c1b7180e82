package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.OriginSettings;
import io.flexcache.origin.delegation.Delegation;
import io.flexcache.origin.peer.Peer;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Owner;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** A cache's part in an orderly stop. */
class StopTest extends Story {
    private static final Owner PROGRAM = new Owner(Bytes.of("client"), Bytes.of("program"));
    private static final Claim.Lock RIVAL = new Claim.Lock(new Owner(Bytes.of("other"), Bytes.of("rival")), 0, 9, true);

    /** Gives what the cache says it leaves behind. */
    private Optional<String> stop(Site cache) {
        var departure = cache.cache.departure();
        for (int polls = 0; world.await(departure.drain()).isPresent(); polls++) {
            assertThat(polls).as("the drain ends").isLessThan(200);
            world.run(Duration.ofMillis(100));
        }
        world.await(departure.recallFromClients());
        world.await(departure.handBack());
        Optional<String> left = world.await(departure.leftBehind());
        cache.kill(true);
        return left;
    }

    private Peer peer(Site cache) {
        return origin.origin.peers().find(cache.id).orElseThrow();
    }

    private List<Delegation> heldBy(Site cache) {
        return origin.origin
                .delegations()
                .of(peer(cache), Wire.Kind.READ, Wire.Kind.WRITE, Wire.Kind.SHARED_LOCK, Wire.Kind.EXCLUSIVE_LOCK);
    }

    @Test
    void stoppedCacheHoldsNothingEvenUnderLeasesThatNeverLapse() {
        origin.origin.apply(new OriginSettings(true));
        InodeId read = file(origin, InodeId.ROOT, "read", "old");
        pass(3);
        assertThat(read(east, read)).isEqualTo("old");
        assertThat(world.await(east.volume.sharing().test(read, RIVAL))).isEmpty();
        InodeId written = file(east, make(east, InodeId.ROOT, "folder", FileType.DIRECTORY), "written", "dirty");
        assertThat(heldBy(east))
                .extracting(Delegation::kind)
                .contains(Wire.Kind.READ, Wire.Kind.WRITE, Wire.Kind.EXCLUSIVE_LOCK);
        assertThat(peer(east).credit()).isPositive();

        assertThat(stop(east)).isEmpty();

        assertThat(heldBy(east)).isEmpty();
        assertThat(peer(east).credit()).isZero();
        assertThat(read(west, written)).isEqualTo("dirty");
        write(origin, read, 0, "new");
        east.start();
        assertThat(read(east, read)).isEqualTo("new");
    }

    @Test
    void grantThatCrossesTheHandBackGoesBackToo() {
        InodeId file = file(origin, InodeId.ROOT, "file", "text");
        var departure = east.cache.departure();
        world.await(departure.drain());

        Futures.detach(east.volume.attributes(file));
        world.await(departure.handBack());
        Futures.detach(east.volume.attributes(InodeId.ROOT));
        pass(3);

        assertThat(heldBy(east)).isEmpty();
    }

    @Test
    void lockIsGuardedWhileItsCacheIsStoppedAndCanBeReclaimed() {
        var lock = new Claim.Lock(PROGRAM, 0, 9, true);
        for (Site cache : List.of(east, around)) {
            InodeId file = file(cache, InodeId.ROOT, cache.toString(), "mine");
            assertThat(world.await(cache.volume.sharing().lock(file, lock))).isEmpty();

            stop(cache);
            restart(origin);
            pass(60);
            assertThat(world.await(origin.volume.sharing().lock(file, RIVAL))).contains(lock);

            cache.start();
            assertThat(world.await(cache.volume.sharing().lock(file, lock))).isEmpty();
            cache.volume.sharing().endGrace();
            world.await(cache.volume.sharing().unlock(file, PROGRAM, 0, 9));
            assertThat(world.await(origin.volume.sharing().lock(file, RIVAL))).isEmpty();
        }
    }

    @Test
    void stopBeforeClientsHaveReclaimedDoesNotReleaseTheirLocks() {
        var lock = new Claim.Lock(PROGRAM, 0, 9, true);
        InodeId file = file(east, InodeId.ROOT, "file", "mine");
        assertThat(world.await(east.volume.sharing().lock(file, lock))).isEmpty();
        east.kill(true);
        east.start();
        pass(3);

        assertThat(stop(east)).isEmpty();

        refused(Failure.TRY_LATER, () -> world.await(origin.volume.sharing().lock(file, RIVAL)));
        east.start();
        assertThat(world.await(east.volume.sharing().lock(file, lock))).isEmpty();
    }

    @Test
    void timeForReclaimsStartsOnlyWhenACacheThatHoldsNothingReachesItsOrigin() {
        file(east, InodeId.ROOT, "given back", "text");
        file(west, InodeId.ROOT, "held", "text");
        stop(east);
        origin.kill(true);
        west.kill(true);
        east.start();
        west.start();

        var emptyHanded = east.volume.sharing().reclaimable();
        var holding = west.volume.sharing().reclaimable();
        pass(120);

        assertThat(emptyHanded).isNotDone();
        assertThat(holding).isDone();
        origin.start();
        world.await(emptyHanded);
    }

    @Test
    void changeOfSettingsDoesNotPutAStoppingCacheBackIntoWriteBack() {
        InodeId file = file(east, InodeId.ROOT, "file", "old");
        world.await(east.cache.departure().drain());

        east.cacheAdmin().apply(east.settings());
        write(east, file, 0, "new");

        assertThat(status(east).isWritebackEnabled()).isTrue();
        assertThat(status(east).writebackActive()).isFalse();
        assertThat(status(east).dirtyChanges()).isZero();
        assertThat(status(east).writeDelegations()).isZero();
    }

    @Test
    void cacheThatIsCutOffGivesUpAndKeepsItsDirtyData() {
        InodeId file = file(east, InodeId.ROOT, "file", "old");
        cutOff(east);
        write(east, file, 0, "new");

        assertThat(stop(east).orElseThrow()).contains("that the origin lacks", "Cannot reach the origin");

        east.start();
        reconnect(east);
        assertThat(read(origin, file)).isEqualTo("new");
    }

    @Test
    void stoppingCacheThatIsCutOffTakesLastWritesToItsFilesAndSendsThemIfTheLinkReturns() {
        InodeId file = file(east, InodeId.ROOT, "file", "old");
        cutOff(east);
        pass(40);
        assertThat(status(east).connected()).isFalse();
        world.await(east.cache.departure().drain());
        write(east, file, 0, "new");

        reconnect(east);
        pass(3);
        assertThat(status(east).writeDelegations()).isZero();
        assertThat(read(origin, file)).isEqualTo("new");
    }

    @Test
    void cacheWhoseDiskHasFailedGivesUpAndSaysWhy() {
        InodeId file = file(east, InodeId.ROOT, "file", "old");
        east.disk.failing = true;
        refused(Failure.IO, () -> write(east, file, 0, "new"));

        assertThat(stop(east).orElseThrow()).contains("write delegation", "until the disk works again");
    }
}
