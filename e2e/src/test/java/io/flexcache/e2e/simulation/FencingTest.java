package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.CacheSettings;
import io.flexcache.cache.schema.CacheSchema;
import io.flexcache.peering.Protocol;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Owner;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A cache that can no longer keep its promises. */
class FencingTest extends Story {
    private static final Owner OWNER = new Owner(Bytes.of("client"), Bytes.EMPTY);

    private void remove(CacheSettings.WhenDisconnected when) {
        east.cacheAdmin().apply(new CacheSettings(true, when));
        world.await(origin.originAdmin().removeCache("cache-1", true));
        pass(3);
    }

    @ParameterizedTest
    @EnumSource
    void aRemovedCacheAcknowledgesNoChangeAndSaysWhy(CacheSettings.WhenDisconnected when) {
        InodeId folder = make(east, InodeId.ROOT, "d", FileType.DIRECTORY);
        InodeId file = file(east, folder, "f", "text");
        remove(when);
        long dirty = status(east).dirtyChanges();
        refused(Failure.TRY_LATER, () -> write(east, file, 0, "lost"));
        refused(Failure.TRY_LATER, () -> world.await(east.volume.writeUnstable(Caller.ROOT, writing(file, 0, "lost"))));
        refused(Failure.TRY_LATER, () -> make(east, folder, "g", FileType.FILE));
        assertThat(status(east).dirtyChanges()).isEqualTo(dirty);
        assertThat(status(east).writebackActive()).isFalse();
        assertThat(status(east).writeback().message()).endsWith(Protocol.REMOVED);
    }

    @Test
    void itCommitsNothingThatTheOriginWillNeverTake() {
        InodeId file = file(east, InodeId.ROOT, "f", "text");
        world.await(east.volume.writeUnstable(Caller.ROOT, writing(file, 0, "lost")));
        remove(CacheSettings.WhenDisconnected.WAIT);
        refused(Failure.TRY_LATER, () -> world.await(east.volume.commit()));
    }

    @ParameterizedTest
    @EnumSource
    void itGrantsNoLock(CacheSettings.WhenDisconnected when) {
        InodeId file = file(east, InodeId.ROOT, "f", "text");
        remove(when);
        refused(
                Failure.TRY_LATER,
                () -> world.await(east.volume.sharing().lock(file, new Claim.Lock(OWNER, 0, 1, true))));
        refused(Failure.TRY_LATER, () -> world.await(east.volume.sharing().open(file, new Claim.Open(OWNER, 1, 2))));
    }

    @Test
    void itServesItsCopiesOnlyWhereStaleReadsWereChosen() {
        InodeId file = file(east, InodeId.ROOT, "f", "text");
        remove(CacheSettings.WhenDisconnected.SERVE_CACHED);
        assertThat(read(east, file)).isEqualTo("text");
        assertThat(status(east).servingStale()).isTrue();
        east.cacheAdmin().apply(east.settings());
        refused(Failure.TRY_LATER, () -> read(east, file));
    }

    private void restartCutOffWith(String storedRefusal) {
        cutOff(east);
        east.store.tables().put(CacheSchema.REFUSAL, "The origin and this cache cannot peer: " + storedRefusal);
        world.await(east.store.sync());
        restart(east);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "10.0.0.7:7480: it is another origin, with other keys",
                "[fd00::7]:7480: its certificate is not from this volume's origin",
                "origin.example:7480: NotBefore: Thu Jan 01 00:00:00 UTC 2032"
            })
    void aFolderThatAWrongCertificateFencedWorksAgainWithoutTheOrigin(String stored) {
        InodeId file = file(east, InodeId.ROOT, "f", "text");
        restartCutOffWith(stored);
        write(east, file, 0, "more");
        assertThat(status(east).connection().code()).isEqualTo("OriginUnreachable");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "10.0.0.7:7480: " + Protocol.REMOVED,
                "The origin has gone back in time, as after a restore from a backup."
            })
    void theOriginsOwnRefusalHoldsUntilItWelcomesTheCache(String stored) {
        InodeId file = file(east, InodeId.ROOT, "f", "text");
        restartCutOffWith(stored);
        refused(Failure.TRY_LATER, () -> write(east, file, 0, "more"));
        reconnect(east);
        write(east, file, 0, "more");
        assertThat(read(origin, file)).isEqualTo("more");
    }

    @Test
    void aCacheThatWakesFromASuspendServesNothingOld() {
        InodeId file = file(origin, InodeId.ROOT, "f", "old");
        read(around, file);
        cutOff(around);
        around.loop.suspend(Duration.ofSeconds(30).toNanos());
        pass(15);
        write(origin, file, 0, "new");
        pass(15);
        refused(Failure.TRY_LATER, () -> read(around, file));
        reconnect(around);
        assertThat(read(around, file)).isEqualTo("new");
    }
}
