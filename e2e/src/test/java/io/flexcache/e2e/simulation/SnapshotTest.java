package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.admin.api.SnapshotAdmin;
import io.flexcache.admin.api.SnapshotRequest;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Owner;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SnapshotTest extends Story {
    private static final String BLOCK = "x".repeat(8 << 10);

    private SnapshotAdmin admin() {
        return origin.originAdmin().snapshots();
    }

    private void take(String name) {
        world.await(admin().create(new SnapshotRequest(name, null)));
    }

    private String past(String snapshot, String name) {
        return read(origin, find(origin, ".snapshot", snapshot, name));
    }

    private List<String> names(InodeId directory) {
        return world.await(origin.volume.list(Caller.ROOT, directory, 0, 100)).entries().stream()
                .map(entry -> entry.name().toString())
                .toList();
    }

    private void remove(String name) {
        mutate(origin, new Mutation.Remove(InodeId.ROOT, Bytes.of(name), null));
    }

    private InodeId large(String name, int blocks) {
        InodeId file = make(origin, InodeId.ROOT, name, FileType.FILE);
        IntStream.range(0, blocks).forEach(block -> write(origin, file, (long) block * BLOCK.length(), BLOCK));
        return file;
    }

    /** Makes a folder in the last one, for ever, which needs no word with the origin while the cache holds that. */
    private void descend(Site cache, InodeId folder, AtomicInteger depth) {
        Futures.detach(cache.volume
                .mutate(Caller.ROOT, Mutation.Create.of(folder, Bytes.of(cache.toString()), FileType.DIRECTORY, 0777))
                .thenAccept(made -> {
                    depth.incrementAndGet();
                    world.after(
                            Duration.ofMillis(2).toNanos(),
                            () -> descend(cache, made.subject().id(), depth));
                }));
    }

    @Test
    void aSnapshotEndsWhileTwoCachesKeepWritingAndHoldsAllThatWasAcknowledged() {
        Map<Site, AtomicInteger> depths = Map.of(east, new AtomicInteger(), west, new AtomicInteger());
        List.of(east, west).forEach(cache -> descend(cache, InodeId.ROOT, depths.get(cache)));
        pass(2);
        Map<Site, Integer> acknowledged =
                Map.of(east, depths.get(east).get(), west, depths.get(west).get());
        assertThat(status(east).dirtyChanges()).isPositive();

        take("s");

        for (Site cache : List.of(east, west)) {
            InodeId at = find(origin, ".snapshot", "s");
            for (int depth = 0; depth < acknowledged.get(cache); depth++) {
                at = world.await(origin.volume.lookup(Caller.ROOT, at, Bytes.of(cache.toString())))
                        .id();
            }
            assertThat(acknowledged.get(cache))
                    .isPositive()
                    .isLessThan(depths.get(cache).get());
        }
        pass(1);
        assertThat(origin.origin.delegations().ofKind(Wire.Kind.WRITE))
                .as("write-back has resumed")
                .isNotEmpty();
    }

    @Test
    void aSnapshotFailsNamingACacheThatMayHaveDirtyDataAndCannotBeReached() {
        InodeId file = file(west, InodeId.ROOT, "f", "one");
        cutOff(west);
        cutOff(around);
        write(west, file, 0, "two");

        assertThatThrownBy(() -> take("s")).hasMessageContaining("\"cache-2\" cannot be reached");
        assertThat(world.await(admin().list())).isEmpty();

        reconnect(west);
        take("s");
        assertThat(past("s", "f")).isEqualTo("two");
    }

    @Test
    void snapshotsAreHiddenReadOnlyAndOnlyAtTheOrigin() {
        InodeId live = file(origin, InodeId.ROOT, "f", "old");
        take("s");
        InodeId root = find(origin, ".snapshot", "s");
        InodeId file = find(origin, ".snapshot", "s", "f");

        assertThat(names(InodeId.ROOT)).containsExactly("f");
        assertThat(names(find(origin, ".snapshot"))).containsExactly("s");
        assertThat(find(origin, ".snapshot", "s", "..", "..")).isEqualTo(InodeId.ROOT);
        assertThat(file.fileId()).isNotEqualTo(live.fileId());
        refused(Failure.READ_ONLY, () -> write(origin, file, 0, "new"));
        refused(Failure.READ_ONLY, () -> make(origin, root, "g", FileType.FILE));
        refused(Failure.READ_ONLY, () -> mutate(origin, new Mutation.Link(file, InodeId.ROOT, Bytes.of("link"))));
        refused(Failure.NO_SUCH_NAME, () -> find(east, ".snapshot"));
        refused(Failure.NOT_PERMITTED, () -> make(east, InodeId.ROOT, ".snapshot", FileType.DIRECTORY));
        assertThatThrownBy(() -> take("s")).hasMessageContaining("already a snapshot");
        assertThatThrownBy(() -> take("../s")).hasMessageContaining("cannot name a snapshot");

        world.await(admin().delete("s", null));
        refused(Failure.STALE, () -> read(origin, file));
    }

    @Test
    void aRestoreReachesWarmCachesKeepsLaterSnapshotsAndReusesNoNumber() {
        InodeId kept = file(east, InodeId.ROOT, "kept", "first");
        take("first");
        write(west, kept, 0, "later");
        InodeId later = file(origin, InodeId.ROOT, "later", "text");
        take("second");
        sites.all().forEach(site -> read(site, find(site, "later")));
        read(around, kept);
        cutOff(around);

        world.await(admin().restore("first"));

        refused(Failure.TRY_LATER, () -> read(around, kept));
        reconnect(around);
        for (Site site : sites.all()) {
            assertThat(read(site, kept)).isEqualTo("first");
            refused(Failure.NO_SUCH_NAME, () -> find(site, "later"));
            refused(Failure.STALE, () -> read(site, later));
        }
        assertThat(make(origin, InodeId.ROOT, "later", FileType.FILE)).isGreaterThan(later);
        assertThat(past("second", "kept")).isEqualTo("later");
    }

    @Test
    void aRestoreLeavesANamelessFileToThoseWhoHaveItOpenAndNamesAgainOneThatTheSnapshotHas() {
        InodeId named = file(origin, InodeId.ROOT, "named", "old");
        take("s");
        InodeId scratch = file(origin, InodeId.ROOT, "scratch", "in use");
        var owner = new Owner(Bytes.of("client"), Bytes.of("program"));
        List.of(named, scratch)
                .forEach(file ->
                        world.await(origin.volume.sharing().open(file, new Claim.Open(owner, Claim.Open.READ, 0))));
        List.of("named", "scratch").forEach(this::remove);

        world.await(admin().restore("s"));

        assertThat(read(origin, scratch)).isEqualTo("in use");
        List.of(named, scratch)
                .forEach(file -> world.await(origin.volume.sharing().close(file, owner)));
        pass(3);
        assertThat(origin.store.tree().find(scratch)).isEmpty();
        assertThat(read(east, find(east, "named"))).isEqualTo("old");
    }

    @Test
    void snapshotsTakeSpaceAndARestoreThatWouldNotFitIsRefused() {
        start(32, 64);
        InodeId file = large("f", 50);
        take("full");
        remove("f");
        take("empty");
        pass(1);

        assertThat(origin.store.versions().keptBytes()).isEqualTo(50L * BLOCK.length());
        assertThatThrownBy(() -> world.await(admin().restore("full"))).hasMessageContaining("Delete the newer ones");
        refused(Failure.NO_SPACE, () -> large("g", 50));

        world.await(admin().delete("empty", null));
        world.await(admin().restore("full"));
        assertThat(read(east, file, 49L * BLOCK.length(), BLOCK.length())).isEqualTo(BLOCK);

        remove("f");
        world.await(admin().delete("full", null));
        large("h", 50);
    }

    @Test
    void overwritesOfCompressedDataThatCountForMoreThanTheirCreditAreAllKept() {
        start(32, 64);
        origin.store.extents().compress(true);
        byte[] noise = new byte[BLOCK.length()];
        new Random(1).nextBytes(noise);
        String half = BLOCK.substring(0, BLOCK.length() / 2);
        String block = new String(noise, 0, half.length(), StandardCharsets.ISO_8859_1) + half;
        InodeId file = make(origin, InodeId.ROOT, "f", FileType.FILE);
        int blocks = 0;
        while (origin.store.room().freeBytes() > origin.store.room().capacityBytes() * 0.3) {
            write(origin, file, (long) blocks++ * block.length(), block);
        }
        read(east, file);
        long free = origin.store.room().freeBytes();

        int overwritten = 0;
        for (; origin.store.room().freeBytes() > 0 && overwritten < blocks; overwritten++) {
            long offset = (long) overwritten * block.length() + half.length();
            if (world.await(east.volume
                    .mutate(Caller.ROOT, writing(file, offset, "y"))
                    .handle((_, thrown) -> thrown != null))) {
                break;
            }
        }
        flush(east);

        assertThat(free - origin.store.room().freeBytes())
                .as("more than a credit")
                .isGreaterThan(free / 2);
        for (int at = 0; at < blocks; at++) {
            assertThat(read(origin, file, (long) at * block.length() + half.length(), 2))
                    .isEqualTo(at < overwritten ? "yx" : "xx");
        }
        remove("f");
        pass(3);
        large("g", 20);
    }

    @Test
    void aVolumeThatAlreadyHasTheNameSnapshotKeepsWhatIsThere() {
        InodeId own = make(origin, InodeId.ROOT, "own", FileType.DIRECTORY);
        file(origin, own, "f", "mine");
        Entry entry =
                origin.store.directories().find(InodeId.ROOT, Bytes.of("own")).orElseThrow();
        origin.store.directories().remove(InodeId.ROOT, entry);
        origin.store
                .directories()
                .add(InodeId.ROOT, new Entry(Bytes.of(".snapshot"), own, entry.type(), entry.cookie()));
        take("s");

        for (Site site : sites.all()) {
            assertThat(read(site, find(site, ".snapshot", "f"))).isEqualTo("mine");
        }
        mutate(east, new Mutation.Rename(InodeId.ROOT, Bytes.of(".snapshot"), InodeId.ROOT, Bytes.of("moved")));
        assertThat(read(origin, find(origin, ".snapshot", "s", ".snapshot", "f")))
                .isEqualTo("mine");
    }
}
