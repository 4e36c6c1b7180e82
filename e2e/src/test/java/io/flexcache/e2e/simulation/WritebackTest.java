package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.Role;
import io.flexcache.admin.settings.Settings;
import io.flexcache.cache.flush.Journal;
import io.flexcache.node.audit.AuditFiles;
import io.flexcache.node.audit.AuditLog;
import io.flexcache.store.schema.Extent;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Owner;
import io.flexcache.volume.sharing.Sharing;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WritebackTest extends Story {
    private static final String BLOCK = "x".repeat(8 << 10);

    @Test
    void aTreeMadeInAFolderOfItsOwnNeedsNoWan() {
        InodeId folder = make(east, InodeId.ROOT, "d", FileType.DIRECTORY);
        cutOff(east);
        InodeId inner = make(east, folder, "inner", FileType.DIRECTORY);
        InodeId file = file(east, inner, "draft", "text");
        mutate(east, new Mutation.Link(file, folder, Bytes.of("link")));
        mutate(east, new Mutation.Rename(inner, Bytes.of("draft"), folder, Bytes.of("final")));
        mutate(east, new Mutation.Remove(folder, Bytes.of("inner"), true));
        restart(east);
        reconnect(east);
        assertThat(status(east).dirtyChanges()).isZero();
        assertThat(read(west, find(west, "d", "final"))).isEqualTo("text");
        assertThat(find(origin, "d", "link")).isEqualTo(file);
        refused(Failure.NO_SUCH_NAME, () -> find(around, "d", "inner"));
    }

    @Test
    void aFolderIsDelegatedAfterARunOfChangesAndGoesBackWhenIdle() {
        InodeId folder = make(origin, InodeId.ROOT, "d", FileType.DIRECTORY);
        for (String name : List.of("1", "2", "3")) {
            assertThat(east.cache.delegations().writer(folder)).isNull();
            make(east, folder, name, FileType.FILE);
            make(east, InodeId.ROOT, name, FileType.FILE);
        }
        assertThat(east.cache.delegations().writer(folder)).isNotNull();
        assertThat(east.cache.delegations().writer(InodeId.ROOT)).isNull();
        pass(35);
        assertThat(origin.origin.delegations().writer(folder)).isNull();
        assertThat(origin.origin.delegations().writer(find(east, "1"))).isNotNull();
        pass(16 * 60);
        assertThat(status(east).writeDelegations()).isZero();
    }

    @Test
    void aFileRenamedOverAnotherWhileBothAreDirtyShowsItsContentEverywhere() {
        file(east, InodeId.ROOT, "target", "old");
        file(west, InodeId.ROOT, "new", "new");
        mutate(west, new Mutation.Rename(InodeId.ROOT, Bytes.of("new"), InodeId.ROOT, Bytes.of("target")));
        sites.all().forEach(site -> assertThat(read(site, find(site, "target"))).isEqualTo("new"));
    }

    @Test
    void aTreeRemovedBeforeItsFlushNeverCrosses() {
        InodeId folder = make(east, InodeId.ROOT, "d", FileType.DIRECTORY);
        long before = origin.store.tables().log().writtenBytes();
        cutOff(east);
        pass(15);
        List<InodeId> made = new ArrayList<>(List.of(make(east, folder, "temp", FileType.DIRECTORY)));
        made.add(file(east, made.getFirst(), "temp", BLOCK + BLOCK));
        made.add(file(east, folder, "replaced", BLOCK));
        InodeId kept = file(east, folder, "kept", "text");
        mutate(east, new Mutation.Remove(made.getFirst(), Bytes.of("temp"), false));
        mutate(east, new Mutation.Remove(folder, Bytes.of("temp"), true));
        mutate(east, new Mutation.Rename(folder, Bytes.of("kept"), folder, Bytes.of("replaced")));
        Attributes last = world.await(east.volume.attributes(folder));
        assertThat(east.cache.journal().changes().values())
                .flatMap(Journal.Dirty::steps)
                .extracting(Journal.Step::inode)
                .containsOnly(folder, kept);
        restart(east);
        reconnect(east);
        flush(east);

        assertThat(origin.store.tables().log().writtenBytes() - before).isLessThan(BLOCK.length());
        assertThat(world.await(origin.volume.attributes(folder))).isEqualTo(last);
        assertThat(read(west, find(west, "d", "replaced"))).isEqualTo("text");
        made.forEach(gone -> refused(Failure.STALE, () -> world.await(east.volume.attributes(gone))));
    }

    @Test
    void aNameThatNeverCrossedIsNotCountedAtTheOrigin() {
        InodeId folder = make(east, InodeId.ROOT, "d", FileType.DIRECTORY);
        cutOff(east);
        pass(15);
        make(east, folder, "temp", FileType.DIRECTORY);
        InodeId kept = make(east, folder, "kept", FileType.FILE);
        mutate(east, new Mutation.Remove(folder, Bytes.of("temp"), true));

        // As when a revoke comes before the removal has been flushed.
        east.cache.flusher().remove(east.cache.journal().changes().lastEntry().getValue());
        east.wan.freeze(0);
        world.runUntil(() -> origin.store.tree().find(kept).isPresent(), Duration.ofMinutes(1));

        assertThat(origin.store.tree().get(folder))
                .extracting(Attributes::entries, Attributes::links)
                .containsExactly(1L, 2);
    }

    @Test
    void foldersThatSwapPlacesNeverFormALoopAtTheOrigin() {
        InodeId top = make(east, InodeId.ROOT, "top", FileType.DIRECTORY);
        InodeId from = make(east, top, "from", FileType.DIRECTORY);
        InodeId to = make(east, top, "to", FileType.DIRECTORY);
        InodeId outer = make(east, from, "outer", FileType.DIRECTORY);
        InodeId between = make(east, outer, "between", FileType.DIRECTORY);
        InodeId inner = make(east, between, "inner", FileType.DIRECTORY);
        InodeId innermost = make(east, inner, "innermost", FileType.DIRECTORY);
        InodeId file = file(east, outer, "file", "flushed");
        pass(3);

        // The two moves change no inode in common, and a recall asks for the second alone.
        cutOff(east);
        mutate(east, new Mutation.Rename(between, Bytes.of("inner"), to, Bytes.of("inner")));
        mutate(east, new Mutation.Rename(from, Bytes.of("outer"), innermost, Bytes.of("outer")));
        east.cache.returns().giveBackNow(east.cache.delegations().writer(from));
        east.wan.freeze(0);

        assertThat(world.runUntil(
                        () -> origin.store.tree().get(outer).parent().equals(innermost), Duration.ofMinutes(1)))
                .isTrue();
        assertThat(origin.store.tree().describe(file)).isEqualTo("/top/to/inner/innermost/outer/file");
    }

    @Test
    void anOriginThatAuditsHearsAllThatWasDoneToAShortLivedFile(@TempDir Path data) {
        InodeId folder = make(east, InodeId.ROOT, "d", FileType.DIRECTORY);
        try (var log = new AuditLog(data, 1)) {
            origin.origin.oversight().logTo(log);
            origin.origin.apply(Settings.defaults(Role.ORIGIN)
                    .with(Map.of("audit", "Changes"))
                    .origin());
            pass(3);
            cutOff(east);
            pass(15);
            InodeId file = file(east, folder, "temp", "text");
            mutate(east, new Mutation.SetAttributes(file, NewAttributes.ofMode(04755), null));
            mutate(east, new Mutation.Remove(folder, Bytes.of("temp"), false));
            reconnect(east);
        }
        assertThat(AuditFiles.tail(data, 10))
                .zipSatisfy(
                        List.of("create", "write", "setattr", "remove"),
                        (line, op) -> assertThat(line).contains("\"op\":\"%s\",\"path\":\"/d/temp\"".formatted(op)));
    }

    @Test
    void underAWanCapNoDataComesWithAGrant() {
        InodeId file = file(origin, InodeId.ROOT, "f", "text");
        west.maxWanBytesPerSecond = 64 << 10;
        west.cache.mode().apply(west.settings());
        world.await(west.volume.attributes(file));
        assertThat(west.store.extents().list(file.value(), 0, 4)).isEmpty();
        assertThat(read(west, file)).isEqualTo("text");
    }

    @Test
    void aLookupRecallsAFileAlongWithItsFolderAndBringsItsData() {
        InodeId folder = make(east, InodeId.ROOT, "d", FileType.DIRECTORY);
        InodeId file = file(east, folder, "f", "text");
        long before = status(west).wanMessages();
        world.await(west.volume.lookup(Caller.ROOT, folder, Bytes.of("f")));
        assertThat(read(west, file)).isEqualTo("text");
        assertThat(status(west).wanMessages()).isEqualTo(before + 1);

        write(east, file, 4, " and more");
        find(west, "d", "f");
        long messages = status(west).wanMessages();
        assertThat(read(west, file)).isEqualTo("text and more");
        assertThat(status(west).wanMessages()).isEqualTo(messages);
    }

    @Test
    void aRemovedFileThatAnotherSiteMayHaveOpenKeepsItsWrites() {
        InodeId folder = make(east, InodeId.ROOT, "d", FileType.DIRECTORY);
        InodeId file = file(east, folder, "f", "old");
        world.await(west.volume
                .sharing()
                .open(find(west, "d", "f"), new Claim.Open(new Owner(Bytes.of("client"), Bytes.EMPTY), 1, 0)));
        cutOff(west);
        pass(15);
        List.of("1", "2", "3").forEach(name -> make(east, folder, name, FileType.FILE));
        write(east, file, 0, "newer");
        mutate(east, new Mutation.Remove(folder, Bytes.of("f"), false));
        reconnect(west);
        assertThat(read(west, file)).isEqualTo("newer");
    }

    @Test
    void aFullBacklogSlowsWritersAndNothingDirtyIsEvicted() {
        start(1024, 16);
        InodeId file = make(east, InodeId.ROOT, "f", FileType.FILE);
        cutOff(east);
        var written = new AtomicInteger();
        refused(
                Failure.TRY_LATER,
                () -> IntStream.range(0, 100).forEach(block -> {
                    write(east, file, (long) block * BLOCK.length(), BLOCK);
                    written.incrementAndGet();
                }));
        assertThat(status(east).dirtyBytes()).isPositive().isEqualTo((long) written.get() * BLOCK.length());
        reconnect(east);
        assertThat(status(east).dirtyBytes()).isZero();
        IntStream.range(0, written.get())
                .forEach(block -> assertThat(read(origin, file, (long) block * BLOCK.length(), BLOCK.length()))
                        .isEqualTo(BLOCK));
    }

    @Test
    void aFullCacheEvictsEvenItsHottestCleanDataBeforeAnyThatIsDirty() {
        start(1024, 32);
        InodeId hot = make(east, InodeId.ROOT, "hot", FileType.FILE);
        InodeId dirty = make(east, InodeId.ROOT, "dirty", FileType.FILE);
        IntStream.range(0, 60).forEach(block -> write(east, hot, (long) block * BLOCK.length(), BLOCK));
        pass(3);
        cutOff(east);
        for (int block = 0; block < 16; block++) {
            east.cache.evictor().used(east.store.extents().list(hot.value(), 0, Long.MAX_VALUE));
            write(east, dirty, (long) block * BLOCK.length(), BLOCK);
        }
        assertThat(read(east, dirty, 0, 16 * BLOCK.length())).isEqualTo(BLOCK.repeat(16));
        assertThat(east.store.extents().list(hot.value(), 0, Long.MAX_VALUE)).hasSizeLessThan(60);
    }

    @Test
    void whatIsReadAgainAndAgainOutlastsWhatIsReadOnce() {
        start(1024, 32);
        InodeId hot = file(origin, InodeId.ROOT, "hot", BLOCK);
        InodeId cold = file(origin, InodeId.ROOT, "cold", BLOCK);
        read(around, cold);
        read(around, hot);
        for (int i = 0; i < 300; i++) {
            read(around, file(origin, InodeId.ROOT, "f" + i, BLOCK));
            long misses = status(around).misses();
            read(around, hot);
            assertThat(status(around).misses()).isEqualTo(misses);
        }
        assertThat(around.store.extents().list(cold.value(), 0, BLOCK.length())).isEmpty();
    }

    @Test
    void aFullOriginRefusesTheWriterBeforeTheAcknowledgementAndRemovingFreesIt() {
        start(32, 64);
        InodeId file = make(east, InodeId.ROOT, "f", FileType.FILE);
        var written = new AtomicInteger();
        refused(
                Failure.NO_SPACE,
                () -> IntStream.range(0, 200).forEach(block -> {
                    write(east, file, (long) block * BLOCK.length(), BLOCK);
                    written.incrementAndGet();
                }));
        pass(3);
        assertThat(status(east).dirtyChanges()).isZero();
        assertThat(status(east).writeback().code()).isEqualTo("OriginLowOnSpace");
        assertThat(world.await(origin.volume.attributes(file)).size())
                .isEqualTo((long) written.get() * BLOCK.length())
                .isGreaterThan(origin.store.room().capacityBytes() * 8 / 10);

        mutate(east, new Mutation.Remove(InodeId.ROOT, Bytes.of("f"), false));
        pass(5);
        assertThat(status(east).writebackActive()).isTrue();
        assertThat(read(west, file(east, InodeId.ROOT, "g", BLOCK))).isEqualTo(BLOCK);
    }

    @Test
    void aCacheWhoseDiskFailsReadsFromTheOriginRefusesWritesAndSaysWhy() {
        InodeId mine = file(east, InodeId.ROOT, "mine", "safe");
        east.disk.failing = true;
        refused(Failure.IO, () -> write(east, mine, 4, " and lost"));
        file(origin, InodeId.ROOT, "theirs", "fresh");
        assertThat(read(east, find(east, "theirs"))).isEqualTo("fresh");
        refused(Failure.IO, () -> make(east, InodeId.ROOT, "more", FileType.FILE));
        assertThat(status(east).problem()).contains("Simulated");
        restart(east);
        pass(15);
        assertThat(read(origin, mine)).startsWith("safe");
    }

    @Test
    void dirtyDataThatTheDiskDamagedReadsAsAnErrorEverywhere() {
        InodeId file = make(east, InodeId.ROOT, "f", FileType.FILE);
        cutOff(east);
        write(east, file, 0, "damaged");
        write(east, file, 7, "whole");
        var block = (Extent.Stored)
                east.store.extents().list(file.value(), 0, 1).getFirst().content();
        east.disk.flipBit(block.segment(), block.offset());
        refused(Failure.IO, () -> read(east, file));
        reconnect(east);
        for (Site site : sites.all()) {
            refused(Failure.IO, () -> read(site, file));
            assertThat(read(site, file, 7, 100)).isEqualTo("whole");
        }
    }

    @Test
    void aSeekFindsHolesThatOnlyTheOriginKnowsOf() {
        InodeId file = file(origin, InodeId.ROOT, "f", "start");
        write(origin, file, 1L << 38, "end");
        write(east, file, 1L << 30, "middle");
        assertThat(world.await(east.volume.seek(Caller.ROOT, file, 0, true))).isEqualTo(5);
        assertThat(world.await(east.volume.seek(Caller.ROOT, file, 5, false))).isEqualTo(1L << 30);
        assertThat(world.await(east.volume.seek(Caller.ROOT, file, (1L << 30) + 6, false)))
                .isEqualTo(1L << 38);
    }

    @Test
    void reopeningAndLockingAHeldFileSendsNothing() {
        InodeId written = file(east, InodeId.ROOT, "written", "text");
        InodeId read = file(origin, InodeId.ROOT, "read", "text");
        var owner = new Owner(Bytes.of("client"), Bytes.of("program"));
        Runnable use = () -> Map.of("written", written, "read", read).forEach((name, file) -> {
            Sharing sharing = east.volume.sharing();
            assertThat(find(east, name)).isEqualTo(file);
            world.await(sharing.open(file, new Claim.Open(owner, Claim.Open.READ, 0)));
            assertThat(world.await(sharing.lock(file, new Claim.Lock(owner, 0, -1, file.equals(written)))))
                    .isEmpty();
            assertThat(read(east, file)).isEqualTo("text");
            world.await(sharing.unlock(file, owner, 0, -1));
            world.await(sharing.close(file, owner));
        });
        use.run();
        pass(3);
        long messages = status(east).wanMessages();
        use.run();
        pass(3);
        assertThat(status(east).wanMessages()).isPositive().isEqualTo(messages);
    }

    @Test
    void aFileOpenAtOneSiteAndRemovedAtAnotherLastsUntilItIsClosed() {
        InodeId file = file(origin, InodeId.ROOT, "f", "text");
        var owner = new Owner(Bytes.of("client"), Bytes.of("program"));
        world.await(around.volume.sharing().open(file, new Claim.Open(owner, 3, 0)));
        mutate(west, new Mutation.Remove(InodeId.ROOT, Bytes.of("f"), false));
        restart(origin);
        pass(15);
        write(around, file, 4, "s");
        assertThat(read(around, file)).isEqualTo("texts");
        world.await(around.volume.sharing().close(file, owner));
        pass(3);
        assertThat(origin.store.tree().find(file)).isEmpty();
    }
}
