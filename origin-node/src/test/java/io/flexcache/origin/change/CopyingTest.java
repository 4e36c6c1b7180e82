package io.flexcache.origin.change;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.origin.OriginStory;
import io.flexcache.store.Scrub;
import io.flexcache.store.schema.Extent;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Copy;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Owner;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Copies at an origin, above all those that have too many extents for one step. */
class CopyingTest extends OriginStory {
    private String content;

    /** Each byte is an extent. */
    private InodeId fragmented() {
        content = IntStream.range(0, 3 * origin.store.geometry().rowsPerStep() + 30)
                .mapToObj(at -> String.valueOf((char) ('a' + at % 23)))
                .collect(Collectors.joining());
        InodeId file = make(origin, InodeId.ROOT, "source", FileType.FILE);
        for (int at = 0; at < content.length(); at++) {
            world.await(origin.volume.writeUnstable(Caller.ROOT, writing(file, at, content.substring(at, at + 1))));
        }
        return file;
    }

    private boolean isCopying() {
        return !origin.store.unfinishedCopies().isEmpty();
    }

    /** Returns while the copy has taken effect and is unfinished. */
    private InodeId beginCopy(InodeId source) {
        InodeId target = file(origin, InodeId.ROOT, "target", "old");
        Futures.detach(insist(() -> origin.volume.copy(Caller.ROOT, new Copy(source, 0, target, 0, 0))));
        assertThat(world.runUntil(this::isCopying, Duration.ofMinutes(1))).isTrue();
        return target;
    }

    private long settledLiveBytes() {
        assertThat(world.runUntil(
                        () -> !origin.store.tree().awaitsAny()
                                && !origin.store.extents().isClearingAny()
                                && !origin.store.catalog().isReclaiming(),
                        Duration.ofMinutes(10)))
                .isTrue();
        return origin.store.ledger().liveBytes();
    }

    private InodeId inSnapshot(InodeId file, String name) {
        return new InodeId(file.value(), origin.store.catalog().get(name).id());
    }

    private void snapshot(String name) {
        world.await(origin.origin.snapshots().create(name, ""));
    }

    @Test
    void aCopyIsAnsweredOnlyOnceItIsDurable() {
        InodeId source = file(origin, InodeId.ROOT, "source", "text");
        InodeId target = make(origin, InodeId.ROOT, "target", FileType.FILE);

        assertWaitsForSync(origin, () -> origin.volume.copy(Caller.ROOT, new Copy(source, 0, target, 0, 0)));
    }

    @Test
    void anUnfinishedCopyReadsWholeAndHoldsUpOnlyChangesToItsOwnFiles() {
        InodeId source = fragmented();
        InodeId other = make(origin, InodeId.ROOT, "other", FileType.FILE);
        InodeId target = beginCopy(source);

        CompletableFuture<Boolean> passed =
                origin.volume.writeUnstable(Caller.ROOT, writing(other, 0, "x")).thenApply(_ -> isCopying());
        CompletableFuture<Boolean> waited = insist(
                        () -> origin.volume.mutate(Caller.ROOT, writing(source, content.length() - 1, "!")))
                .thenApply(_ -> isCopying());

        assertThat(read(origin, target)).isEqualTo(content);
        assertThat(world.<Boolean>await(passed)).isTrue();
        assertThat(world.<Boolean>await(waited)).isFalse();
        assertThat(read(origin, target)).isEqualTo(content);
        assertThat(read(origin, source)).endsWith("!");
    }

    @Test
    void aPowerCutLeavesACopyWholeOrNotMadeAndSharedEitherWay() {
        InodeId source = fragmented();
        long once = settledLiveBytes();
        InodeId target = beginCopy(source);
        origin.kill(false);
        origin.start();
        assertThat(isCopying()).isTrue();

        for (int cuts = 0; cuts < 5; cuts++) {
            restart(origin);
            assertThat(read(origin, target)).isEqualTo(content);
        }
        assertThat(settledLiveBytes()).isEqualTo(once);

        InodeId late = file(origin, InodeId.ROOT, "late", "old");
        Runnable release = origin.disk.stallSyncs();
        Futures.detach(origin.volume.copy(Caller.ROOT, new Copy(source, 0, late, 0, 0)));
        pass(2);
        origin.kill(true);
        release.run();
        origin.start();
        assertThat(read(origin, late)).isIn("old", content);
    }

    @Test
    void aSourceWithoutANameIsKeptUntilItsCopyIsFinished() {
        InodeId source = fragmented();
        var owner = new Owner(Bytes.of("client"), Bytes.of("cp"));
        world.await(origin.volume.sharing().open(source, new Claim.Open(owner, Claim.Open.READ, 0)));
        mutate(origin, removing("source"));
        InodeId target = beginCopy(source);

        Futures.detach(origin.volume.sharing().close(source, owner));

        assertThat(world.runUntil(() -> origin.store.tree().find(source).isEmpty(), Duration.ofMinutes(10)))
                .isTrue();
        assertThat(read(origin, target)).isEqualTo(content);
    }

    @Test
    void aSnapshotIsDeletedOnlyAfterACopyFromItAndItsDataStaysShared() {
        InodeId source = fragmented();
        long once = settledLiveBytes();
        snapshot("s");
        mutate(origin, new Mutation.Deallocate(source, 5, content.length() / 2));
        InodeId target = beginCopy(inSnapshot(source, "s"));

        world.await(origin.origin.snapshots().delete("s", null));

        assertThat(settledLiveBytes()).isEqualTo(once);
        assertThat(read(origin, target)).isEqualTo(content);
        assertThat(used(origin, target)).isEqualTo(content.length());
    }

    @Test
    void aSnapshotHasAllOfACopyAndARestoreSharesItAgain() {
        InodeId source = fragmented();
        long once = settledLiveBytes();
        InodeId target = beginCopy(source);
        snapshot("s");
        mutate(origin, removing("source"));
        resize(origin, target, 0);
        snapshot("later");

        assertThat(read(origin, inSnapshot(target, "s"))).isEqualTo(content);
        refused(Failure.READ_ONLY, () -> copy(origin, new Copy(target, 0, inSnapshot(target, "s"), 0, 0)));
        world.await(origin.origin.snapshots().restores().restore("s"));

        assertThat(read(origin, source)).isEqualTo(content);
        assertThat(read(origin, target)).isEqualTo(content);
        assertThat(settledLiveBytes()).isEqualTo(once);
    }

    @Test
    void aRestoreUndoesAnUnfinishedCopyAndLeavesItsSourceWhole() {
        InodeId source = fragmented();
        long once = settledLiveBytes();
        snapshot("s");
        InodeId target = beginCopy(source);

        world.await(origin.origin.snapshots().restores().restore("s"));

        assertThat(settledLiveBytes()).isEqualTo(once);
        assertThat(origin.store.tree().find(target)).isEmpty();
        assertThat(origin.store.extentTable().sharedBytes()).isZero();
        assertThat(read(origin, source)).isEqualTo(content);
    }

    @Test
    void holesStayHolesAndTheTargetLosesItsRoomForThatRange() {
        InodeId source = sparse(origin, "source", 1L << 40);
        write(origin, source, 1L << 39, "middle");
        InodeId target = file(origin, InodeId.ROOT, "target", "older");
        mutate(origin, new Mutation.Allocate(target, 0, 10_000));

        assertThat(copy(origin, new Copy(source, 0, target, 3, 0))).isEqualTo(1L << 40);

        assertThat(used(origin, target)).isEqualTo(9);
        assertThat(origin.store.reservations().allBytes()).isZero();
        assertThat(read(origin, target, 0, 5)).isEqualTo("old\0\0");
        assertThat(world.await(origin.volume.seek(Caller.ROOT, target, 3, false)))
                .isEqualTo((1L << 39) + 3);
    }

    @Test
    void aScrubFindsDamageInSharedDataOnce() {
        InodeId source = file(origin, InodeId.ROOT, "source", "text");
        var block = (Extent.Stored)
                origin.store.extents().list(source.value(), 0, 4).getFirst().content();
        copyOf(origin, source, "first");
        copyOf(origin, source, "second");
        world.await(origin.store.tables().checkpoint());
        origin.disk.flipBit(block.segment(), block.offset());

        List<Extent> found = new ArrayList<>();
        new Scrub(origin.loop, origin.store, found::add).start(Duration.ZERO);
        pass(60);

        assertThat(found).extracting(Extent::content).containsExactly(block);
    }
}
