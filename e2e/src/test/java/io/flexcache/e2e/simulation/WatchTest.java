package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.store.tree.FileTree;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.windows.Notice;
import io.flexcache.volume.windows.Watcher;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A watcher hears of changes that were made at any site. */
class WatchTest extends WindowsStory {
    private final class Heard implements Watcher {
        private final InodeId directory;
        private final boolean deep;
        private final List<String> lines = new ArrayList<>();

        Heard(Site site, InodeId directory, boolean deep) {
            this.directory = directory;
            this.deep = deep;
            world.await(calls(site).watch(this));
        }

        @Override
        public InodeId directory() {
            return directory;
        }

        @Override
        public boolean isDeep() {
            return deep;
        }

        @Override
        public void changed(List<Notice> notices) {
            notices.forEach(notice -> lines.add(notice.action() + " " + FileTree.describe(notice.path())));
        }

        @Override
        public void missed() {
            lines.add("missed");
        }

        List<String> take() {
            pass(3);
            List<String> taken = List.copyOf(lines);
            lines.clear();
            return taken;
        }
    }

    @ParameterizedTest
    @MethodSource("pairs")
    void namesArriveInOrderAndDeepOnlyIfAskedFor(int home, int other) {
        InodeId folder = make(site(other), InodeId.ROOT, "d", FileType.DIRECTORY);
        var near = new Heard(site(home), folder, false);
        var deep = new Heard(site(home), InodeId.ROOT, true);

        InodeId inner = make(site(other), folder, "e", FileType.DIRECTORY);
        file(site(other), inner, "f", "data");
        mutate(site(other), new Mutation.Rename(inner, Bytes.of("f"), inner, Bytes.of("g")));
        mutate(site(other), new Mutation.Rename(inner, Bytes.of("g"), folder, Bytes.of("h")));
        pass(2);
        mutate(site(other), new Mutation.Remove(folder, Bytes.of("h"), false));

        assertThat(near.take()).containsExactly("1 /e", "1 /h", "2 /h");
        assertThat(deep.take())
                .containsExactly(
                        "1 /d/e", "1 /d/e/f", "3 /d/e/f", "4 /d/e/f", "5 /d/e/g", "2 /d/e/g", "1 /d/h", "2 /d/h");

        calls(site(home)).unwatch(near);
        make(site(other), folder, "late", FileType.FILE);
        assertThat(near.take()).isEmpty();
    }

    @ParameterizedTest
    @MethodSource("pairs")
    void aServerIsNotToldOfWhatItHasReportedItself(int home, int other) {
        InodeId folder = make(site(other), InodeId.ROOT, "d", FileType.DIRECTORY);
        var heard = new Heard(site(home), folder, false);

        mutate(site(other), WINDOWS, Mutation.Create.of(folder, Bytes.of("f"), FileType.FILE, 0644));

        assertThat(heard.take()).isEqualTo(home == other ? List.of() : List.of("1 /f"));
    }

    @Test
    void aWatchOutlastsAnOutageAndSaysThatItMissedChanges() {
        var heard = new Heard(east, InodeId.ROOT, false);
        cutOff(east);
        pass(30);
        make(origin, InodeId.ROOT, "unheard", FileType.FILE);
        reconnect(east);
        assertThat(heard.take()).containsExactly("missed");

        make(west, InodeId.ROOT, "f", FileType.FILE);
        assertThat(heard.take()).containsExactly("1 /f");
    }

    @Test
    void watchingTakesNoDelegationFromAWriter() {
        InodeId folder = make(west, InodeId.ROOT, "d", FileType.DIRECTORY);
        var heard = new Heard(east, folder, true);

        assertThat(roundTrips(() ->
                        IntStream.range(0, 20).forEach(number -> make(west, folder, "f" + number, FileType.FILE))))
                .isZero();
        assertThat(heard.take()).hasSize(20);
    }
}
