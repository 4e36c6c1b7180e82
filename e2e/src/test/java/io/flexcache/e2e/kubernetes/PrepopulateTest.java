package io.flexcache.e2e.kubernetes;

import static io.flexcache.e2e.kubernetes.harness.Site.VOLUME;
import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.Prepopulation;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** FlexCachePrepopulate and flexcache prepopulate, with real nodes. */
class PrepopulateTest extends AdministeredSites {
    private static final String KIND = "FlexCachePrepopulate";
    private static final int MIB = 1 << 20;

    private void prepopulate(String name, String spec) {
        site.create(KIND, name, spec);
    }

    private String reaches(String name, String reason) {
        return site.reaches(KIND, name, "Complete", reason);
    }

    private long figure(String name, String field) {
        return site.get(KIND, name).at("/status/" + field).asLong();
    }

    private Prepopulation.Phase phaseAtTheCache(String name) {
        return site.admin("back-cache").prepopulations().stream()
                .filter(job -> job.request().name().startsWith(name + "."))
                .findFirst()
                .orElseThrow()
                .phase();
    }

    @Test
    void whatWasNamedIsThenReadWithoutTheOriginAndWhatWasExcludedIsNotFetched() {
        NfsClient origin = mount("o", 1000);
        FileHandle set = origin.mkdir(origin.root(), "set");
        FileHandle deep = origin.mkdir(origin.mkdir(set, "a"), "b");
        IntStream.range(0, 30).forEach(i -> write(origin, deep, "f" + i, 1000 + i));
        origin.link(write(origin, set, "large", 5 * MIB), deep, "same");
        origin.write(origin.create(set, "sparse"), 1L << 40, random(100));
        origin.symlink(set, "loop", "/set");
        write(origin, set, "core.tmp", 4 * MIB);
        write(origin, origin.mkdir(set, "old"), "file", 4 * MIB);
        long cached = status("back").cachedBytes();

        prepopulate("set", "volume: back, paths: [/set, /set/a/], exclude: [/set/old, '*.tmp']");
        reaches("set", "True");
        assertThat(figure("set", "filesDone")).isEqualTo(32);
        assertThat(figure("set", "bytesDone"))
                .isEqualTo(5 * MIB + 100 + IntStream.range(1000, 1030).sum());
        assertThat(status("back").cachedBytes() - cached).isLessThan(6 * MIB);
        site.until("the event", () -> site.events("set").contains("Normal Succeeded"));

        NfsClient cache = mount("back", 1000);
        long messages = status("back").wanMessages();
        assertThat(cache.readAll(cache.lookup("/set/large"))).isEqualTo(random(5 * MIB));
        assertThat(cache.read(cache.lookup("/set/sparse"), 1L << 40, 100)).isEqualTo(random(100));
        IntStream.range(0, 30)
                .forEach(i -> assertThat(cache.readAll(cache.lookup("/set/a/b/f" + i)))
                        .isEqualTo(random(1000 + i)));
        assertThat(status("back").wanMessages()).isEqualTo(messages);

        assertThat(site.flexcache("prepopulate", "around", "/set", "--no-recursion")
                        .output())
                .isEqualTo("Cached 9.0 MiB in 3 files.\n");
    }

    @Test
    void itResumesAfterARestartAndCanBeCancelledOrDeleted() {
        NfsClient origin = mount("o", 0);
        Stream.of("resumed", "cancelled", "deleted").forEach(name -> write(origin, origin.root(), name, 32 * MIB));
        site.change(VOLUME, "back", "{'maxWanBytesPerSecond': '256Ki'}");

        prepopulate("cancelled", "volume: back, paths: [/cancelled]");
        reaches("cancelled", "Fetching");
        prepopulate("deleted", "volume: back, paths: [/deleted]");
        reaches("deleted", "Pending");
        assertThat(site.get(KIND, "deleted").path("status").has("bytesTotal"))
                .as("a total before measuring")
                .isFalse();
        site.patch(KIND, "cancelled", "{\"spec\": {\"cancel\": true}}");
        reaches("cancelled", "Cancelled");
        reaches("deleted", "Fetching");
        site.delete(KIND, "deleted");
        site.awaitGone(KIND, "deleted");
        assertThat(phaseAtTheCache("deleted")).isEqualTo(Prepopulation.Phase.CANCELLED);

        prepopulate("resumed", "volume: back, paths: [/resumed]");
        site.until("some is done", () -> figure("resumed", "bytesDone") > 0);
        assertThat(figure("resumed", "bytesDone")).isLessThan(figure("resumed", "bytesTotal"));
        site.restart("back-cache");
        assertThat(phaseAtTheCache("cancelled")).isEqualTo(Prepopulation.Phase.CANCELLED);
        site.change(VOLUME, "back", "{'maxWanBytesPerSecond': null}");
        reaches("resumed", "True");
        assertThat(figure("resumed", "bytesDone")).isEqualTo(32 * MIB);
    }

    @Test
    void aMissingPathOrASetTooLargeIsNamedBeforeAnythingIsFetched() {
        NfsClient origin = mount("o", 0);
        write(origin, origin.root(), "huge", 60 * MIB);
        long cached = status("around").cachedBytes();

        prepopulate("missing", "volume: around, paths: [/huge, /no/such, /huge/below]");
        prepopulate("huge", "volume: around, paths: [/huge]");
        prepopulate("dots", "volume: around, paths: [/a/../b]");
        prepopulate("nowhere", "volume: absent, paths: [/]");
        assertThat(reaches("missing", "PathNotFound")).isEqualTo("The volume has no /huge/below, /no/such.");
        assertThat(reaches("huge", "TooLarge")).contains("at least 60 MiB");
        assertThat(reaches("dots", "InvalidPath")).contains("/a/../b");
        assertThat(reaches("nowhere", "VolumeNotFound")).contains("absent");
        assertThat(site.get(KIND, "huge").at("/status/phase").asText()).isEqualTo("Failed");
        site.until("the event", () -> site.events("huge").contains("Warning TooLarge"));
        assertThat(status("around").cachedBytes()).isEqualTo(cached);
        site.delete(KIND, "nowhere");
        site.awaitGone(KIND, "nowhere");

        assertFails(site.flexcache("prepopulate", "around", "/typo"), "The volume has no /typo.");
        assertFails(site.flexcache("prepopulate", "around", "relative"), "\"relative\" is not a path");
        assertFails(site.flexcache("prepopulate", "around", "--cancel", "unknown"), "there is no prepopulation");
        assertThat(site.flexcache("prepopulate", "around", "--list").output()).contains("TooLarge", "/typo");
    }
}
