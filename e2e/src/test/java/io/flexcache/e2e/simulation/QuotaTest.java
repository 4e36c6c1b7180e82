package io.flexcache.e2e.simulation;

import static io.flexcache.volume.InodeId.ROOT;
import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.settings.QuotaRules;
import io.flexcache.peering.Protocol;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class QuotaTest extends Story {
    private static final String KB = "x".repeat(1000);

    private void limit(String rules) {
        origin.quotas = QuotaRules.parse(rules.replace('\'', '"'));
        origin.origin.apply(origin.originSettings());
        pass(2);
    }

    private String usage() {
        return origin.origin.quotas().describe().stream()
                .map(each -> "%d %d %s".formatted(each.usedBytes(), each.usedFiles(), each.state()))
                .collect(Collectors.joining(", "));
    }

    private InodeId folder(Site site, InodeId parent, String name) {
        return make(site, parent, name, FileType.DIRECTORY);
    }

    private static Mutation.Rename move(InodeId from, String name, InodeId to, String newName) {
        return new Mutation.Rename(from, Bytes.of(name), to, Bytes.of(newName));
    }

    private InodeId fill(Site site, InodeId folder, String name, int kilobytes) {
        InodeId file = make(site, folder, name, FileType.FILE);
        IntStream.range(0, kilobytes).forEach(i -> write(site, file, i * 1000L, KB));
        return file;
    }

    @Test
    void everySiteRefusesTheFirstByteOverAndTakesBackWhatIsFreed() {
        limit("[{'folder': 'q', 'bytes': '20000'}]");
        assertThat(usage()).isEqualTo("0 0 NoFolder");
        InodeId folder = folder(east, ROOT, "q");
        for (Site site : sites.all()) {
            InodeId file = fill(site, folder, "file", 20);
            refused(Failure.OVER_QUOTA, () -> write(site, file, 20_000, "x"));
            write(site, file, 0, KB);
            assertThat(read(origin, file, 0, 30_000)).hasSize(20_000);
            assertThat(usage()).isEqualTo("20000 2 Reached");
            mutate(site, new Mutation.Remove(folder, Bytes.of("file"), false));
        }
        fill(east, ROOT, "outside", 30);
    }

    @Test
    void oneCachesIdleCreditIsTakenBackForAnother() {
        limit("[{'user': 0, 'bytes': '40000'}]");
        fill(east, folder(east, ROOT, "e"), "file", 1);
        pass(5);
        InodeId file = fill(west, folder(west, ROOT, "w"), "file", 39);
        refused(Failure.OVER_QUOTA, () -> write(west, file, 39_000, "x"));
    }

    @Test
    void aCutOffCacheGoesOnWithinItsCreditWhichNobodyElseGetsEvenAfterRestarts() {
        limit("[{'group': 0, 'bytes': '40000'}]");
        InodeId held = fill(east, folder(east, ROOT, "e"), "file", 1);
        InodeId other = make(origin, ROOT, "other", FileType.FILE);
        cutOff(east);
        restart(east);
        restart(origin);
        pass(30);
        IntStream.range(1, 10).forEach(i -> write(east, held, i * 1000L, KB));
        refused(Failure.TRY_LATER, () -> write(east, held, 10_000, KB));
        IntStream.range(0, 30).forEach(i -> write(origin, other, i * 1000L, KB));
        refused(Failure.OVER_QUOTA, () -> write(origin, other, 30_000, "x"));
        reconnect(east);
        assertThat(usage()).isEqualTo("40000 4 Reached");
    }

    @Test
    void filesCountForTheirOwnerAndALoweredLimitKeepsWhatIsThere() {
        InodeId folder = folder(east, ROOT, "d");
        var user = new Caller(7, 8, List.of(), Bytes.EMPTY);
        Consumer<String> create = name ->
                world.await(east.volume.mutate(user, Mutation.Create.of(folder, Bytes.of(name), FileType.FILE, 0644)));
        create.accept("before");
        limit("[{'user': 7, 'files': 100}]");
        create.accept("a");
        create.accept("b");
        limit("[{'user': 7, 'files': 2}]");
        refused(Failure.OVER_QUOTA, () -> create.accept("c"));
        assertThat(usage()).isEqualTo("0 3 Reached");
        InodeId roots = make(east, folder, "root's", FileType.FILE);
        refused(
                Failure.OVER_QUOTA,
                () -> mutate(
                        east,
                        new Mutation.SetAttributes(
                                roots, new NewAttributes(null, 7, null, null, null, null, null), null)));
        write(east, find(east, "d", "a"), 0, KB);
        limit("[]");
        create.accept("c");
    }

    @Test
    void aFoldersQuotaCountsWhatWasMovedBeforeItAndRefusesMovesAcrossIt() {
        InodeId inside = folder(east, ROOT, "q");
        InodeId outside = folder(east, ROOT, "other");
        InodeId deep = folder(east, folder(east, outside, "in"), "deep");
        InodeId came = fill(east, deep, "came", 3);
        fill(east, inside, "went", 5);
        mutate(east, move(outside, "in", inside, "in"));
        mutate(east, move(inside, "went", outside, "went"));
        limit("[{'folder': 'q', 'bytes': '4000'}]");
        pass(20);
        assertThat(usage()).isEqualTo("3000 4 Within");

        for (Site site : sites.all()) {
            refused(Failure.CROSSES_QUOTA, () -> mutate(site, move(outside, "went", deep, "back")));
            refused(Failure.CROSSES_QUOTA, () -> mutate(site, move(inside, "in", ROOT, "out")));
            refused(Failure.CROSSES_QUOTA, () -> mutate(site, new Mutation.Link(came, outside, Bytes.of("link"))));
            refused(Failure.OVER_QUOTA, () -> write(site, came, 3000, KB + "x"));
        }
        mutate(west, move(deep, "came", inside, "came"));
        mutate(west, move(ROOT, "q", ROOT, "was"));
        assertThat(usage()).isEqualTo("0 0 NoFolder");
        mutate(west, move(ROOT, "other", ROOT, "q"));
        pass(20);
        assertThat(usage()).isEqualTo("5000 2 Reached");
    }

    @Test
    void aMoveByACacheThatHadNotHeardOfTheQuotaIsCountedWhenItArrives() {
        InodeId inside = folder(east, ROOT, "q");
        InodeId outside = folder(east, ROOT, "other");
        fill(east, outside, "file", 3);
        cutOff(east);
        limit("[{'folder': 'q', 'bytes': '1000'}]");
        mutate(east, move(outside, "file", inside, "file"));
        reconnect(east);
        pass(20);
        assertThat(usage()).isEqualTo("3000 2 Reached");
    }

    @Test
    void aRestoreBringsBackTheUsageOfItsSnapshot() {
        limit("[{'folder': 'q', 'bytes': '5000'}]");
        InodeId folder = folder(east, ROOT, "q");
        fill(east, folder, "old", 4);
        world.await(origin.origin.snapshots().create("four", ""));
        mutate(east, new Mutation.Remove(folder, Bytes.of("old"), false));
        fill(east, folder, "new", 1);
        world.await(origin.origin.snapshots().restores().restore("four"));
        InodeId file = fill(east, folder, "after", 1);
        refused(Failure.OVER_QUOTA, () -> write(east, file, 1000, "x"));
        assertThat(usage()).isEqualTo("5000 3 Reached");
    }

    @Test
    void aCacheThatKnowsNoQuotasWritesAroundWhileThereAreAny() {
        InodeId file = fill(east, folder(east, ROOT, "d"), "file", 1);
        origin.origin.peers().find(east.id).orElseThrow().setCapabilities(List.of(Protocol.WRITEBACK));
        limit("[{'user': 0, 'bytes': '2000'}]");
        pass(5);
        write(east, file, 1000, KB);
        refused(Failure.OVER_QUOTA, () -> write(east, file, 2000, "x"));
        assertThat(status(east).writeDelegations()).isZero();
        limit("[]");
        pass(3);
        write(east, file, 2000, "x");
        assertThat(status(east).writeDelegations()).isOne();
    }
}
