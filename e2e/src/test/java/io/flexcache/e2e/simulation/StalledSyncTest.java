package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Volume;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Nothing is acknowledged through a cache before the disk that it depends on has synced. */
class StalledSyncTest extends Story {
    private InodeId heldBy(Site cache) {
        InodeId file = file(cache, InodeId.ROOT, "f", "old");
        pass(5);
        assertThat(cache.cache.delegations().writer(file)).isNotNull();
        assertThat(status(cache).dirtyChanges()).isZero();
        return file;
    }

    @Test
    void aWriteBackCacheAcknowledgesAStableWriteOnlyAfterItsOwnSync() {
        InodeId file = heldBy(east);
        cutOff(east);

        assertWaitsForSync(east, () -> east.volume.mutate(Caller.ROOT, writing(file, 0, "new")));

        restart(east);
        assertThat(read(east, file)).isEqualTo("new");
    }

    @Test
    void aWriteAroundCacheAcknowledgesAStableWriteOnlyAfterTheOriginsSync() {
        InodeId file = file(around, InodeId.ROOT, "f", "old");

        assertWaitsForSync(origin, () -> around.volume.mutate(Caller.ROOT, writing(file, 0, "new")));

        restart(origin);
        pass(15);
        assertThat(read(origin, file)).isEqualTo("new");
    }

    @Test
    void aChangeStaysDirtyUntilTheOriginHasSyncedItsFlush() {
        InodeId file = heldBy(east);
        Runnable release = origin.disk.stallSyncs();
        write(east, file, 0, "newer");
        assertThat(world.runUntil(() -> origin.store.tree().get(file).size() == 5, Duration.ofSeconds(5)))
                .as("the flush has arrived")
                .isTrue();
        pass(3);
        assertThat(status(east).dirtyChanges()).isOne();

        release.run();
        pass(2);
        assertThat(status(east).dirtyChanges()).isZero();
        restart(origin);
        assertThat(origin.store.tree().get(file).size()).isEqualTo(5);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anUnsyncedChangeHoldsBackTheAnswersThatShowItAndNoOthers(boolean atOrigin) {
        Site site = atOrigin ? origin : east;
        InodeId busy = make(site, InodeId.ROOT, "busy", FileType.DIRECTORY);
        InodeId quiet = make(site, InodeId.ROOT, "quiet", FileType.DIRECTORY);
        InodeId written = file(site, quiet, "written", "old");
        InodeId other = file(site, quiet, "other", "other");
        file(site, busy, "gone", "");
        pass(5);
        Volume volume = site.volume;

        Runnable release = site.disk.stallSyncs();
        var _ = volume.mutate(Caller.ROOT, writing(written, 0, "new"));
        var _ = volume.mutate(Caller.ROOT, new Mutation.Remove(busy, Bytes.of("gone"), false));
        var _ = volume.mutate(Caller.ROOT, Mutation.Create.of(busy, Bytes.of("made"), FileType.FILE, 0644));
        pass(1);
        List<CompletableFuture<?>> showing = List.of(
                volume.attributes(written),
                volume.attributes(busy),
                volume.read(Caller.ROOT, written, 0, ByteBuffer.allocate(3)),
                volume.lookup(Caller.ROOT, quiet, Bytes.of("written")),
                volume.lookup(Caller.ROOT, busy, Bytes.of("made")),
                volume.lookup(Caller.ROOT, busy, Bytes.of("gone")),
                volume.list(Caller.ROOT, quiet, 0, 10));
        List<CompletableFuture<?>> others = List.of(
                volume.attributes(other),
                volume.read(Caller.ROOT, other, 0, ByteBuffer.allocate(3)),
                volume.lookup(Caller.ROOT, quiet, Bytes.of("other")),
                volume.lookup(Caller.ROOT, quiet, Bytes.of("missing")));
        pass(2);
        assertThat(showing).noneMatch(CompletableFuture::isDone);
        assertThat(others).allMatch(CompletableFuture::isDone);

        release.run();
        pass(2);
        assertThat(showing).allMatch(CompletableFuture::isDone);
    }
}
