package io.flexcache.e2e.kubernetes;

import static io.flexcache.e2e.kubernetes.harness.Site.ORIGIN;
import static io.flexcache.e2e.kubernetes.harness.Site.VOLUME;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.VolumeSettings;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.FileInfo;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.Waiting;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.NewAttributes;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Limits, auditing, access times and the origin's settings, each from the spec down to NFS clients. */
class SettingsTest extends AdministeredSites {
    private static final int MIB = 1 << 20;

    /** A busy machine only makes work slower, so a least time is safe to assert. */
    private static void assertTakesASecond(Runnable work) {
        long start = System.nanoTime();
        work.run();
        assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThan(Duration.ofSeconds(1));
    }

    private static CompletableFuture<Void> meanwhile(Runnable work) {
        return CompletableFuture.runAsync(work, Thread::startVirtualThread);
    }

    private void originAsks(String spec, Predicate<VolumeSettings> arrived) {
        site.change(ORIGIN, "o", spec);
        site.until(
                "the caches have " + spec,
                () -> Stream.of("back", "around")
                        .allMatch(cache ->
                                arrived.test(requireNonNull(status(cache).originSettings()))));
    }

    @Test
    void aLimitOnOperationsHoldsAtOneNodeAndIsLiftedLive() {
        NfsClient limited = mount("o", 0);
        NfsClient other = mount("around", 0);
        site.flexcache("set", "origin/o", "maxOperationsPerSecond=20").output();
        site.reaches(ORIGIN, "o", "Applied", "InSync");
        assertThat(site.get(ORIGIN, "o")
                        .at("/status/settings/maxOperationsPerSecond")
                        .asText())
                .isEqualTo("20");
        assertThat(site.events("o")).contains("Normal SettingsChanged");
        assertTakesASecond(() -> IntStream.range(0, 30).forEach(_ -> limited.getattr(limited.root())));

        var slow = meanwhile(() -> IntStream.range(0, 4000).forEach(_ -> limited.getattr(limited.root())));
        IntStream.range(0, 4000).forEach(_ -> other.getattr(other.root()));
        assertThat(slow).isNotDone();
        site.change(ORIGIN, "o", "{'qos': {'maxOperationsPerSecond': 0}}");
        assertThat(slow).succeedsWithin(Duration.ofMinutes(1));
    }

    @Test
    void aLimitOnBytesHoldsForReadsAndWritesAndLeavesOtherOperationsAlone() {
        NfsClient nfs = mount("back", 0);
        FileHandle file = write(nfs, nfs.root(), "bytes", 16 * MIB);
        site.change(VOLUME, "back", "{'qos': {'maxBytesPerSecond': '1536Ki'}}");
        assertTakesASecond(() -> nfs.write(file, 0, nfs.read(file, 0, 2 * MIB)));

        site.change(VOLUME, "back", "{'qos': {'maxBytesPerSecond': '64Ki'}}");
        var slow = meanwhile(() -> assertThat(nfs.readAll(file)).isEqualTo(random(16 * MIB)));
        IntStream.range(0, 500).forEach(_ -> nfs.getattr(file));
        assertThat(slow).isNotDone();
        site.change(VOLUME, "back", "{'qos': {'maxBytesPerSecond': null}}");
        assertThat(slow).succeedsWithin(Duration.ofMinutes(1));
    }

    @Test
    void theWanCapHoldsEachWayAndWritersAreStillAcknowledgedLocally() {
        NfsClient origin = mount("o", 0);
        NfsClient nfs = mount("back", 0);
        FileHandle far = write(origin, origin.root(), "far", 4 * MIB);
        site.change(VOLUME, "back", "{'maxWanBytesPerSecond': '2Mi'}");
        assertTakesASecond(() -> assertThat(nfs.readAll(far)).isEqualTo(random(4 * MIB)));

        site.change(VOLUME, "back", "{'maxWanBytesPerSecond': '64Ki'}");
        FileHandle near = write(nfs, nfs.root(), "near", 16 * MIB);
        var recalled = meanwhile(() -> assertThat(origin.readAll(near)).isEqualTo(random(16 * MIB)));
        assertTakesASecond(() -> IntStream.range(0, 15).forEach(i -> {
            Waiting.pause();
            nfs.mkdir(nfs.root(), "not-behind-the-data-" + i);
        }));
        assertThat(status("back").dirtyBytes()).isGreaterThan(8 * MIB);
        site.change(VOLUME, "back", "{'maxWanBytesPerSecond': null}");
        assertThat(recalled).succeedsWithin(Duration.ofMinutes(1));
    }

    @Test
    void bothLeasesAreSetLiveAndShownInTheStatus() {
        site.flexcache("set", "volume/around", "nfsLease=2m").output();
        site.until(
                "the cache has its NFS lease",
                () -> site.get(VOLUME, "around")
                        .at("/status/settings/nfsLease")
                        .asText()
                        .equals("2m"));
        assertThat(site.get(VOLUME, "around").at("/spec/export/nfsLease").asText())
                .isEqualTo("2m");
        assertThat(site.admin("around-cache").node().settings()).containsEntry("nfsLease", "2m");
        originAsks("{'peering': {'lease': '30s'}}", settings -> settings.peeringLeaseSeconds() == 30);
        site.until(
                "the cache's status has the origin's lease",
                () -> site.get(VOLUME, "back")
                        .at("/status/originSettings/peeringLease")
                        .asText()
                        .equals("30s"));
        site.change(VOLUME, "around", "{'export': {'nfsLease': null}}");
        assertThat(site.admin("around-cache").node().settings()).containsEntry("nfsLease", "90s");
        originAsks("{'peering': {'lease': null}}", settings -> settings.peeringLeaseSeconds() == 10);
    }

    @Test
    void aBadSettingIsNamedAndTheNodeKeepsWhatItHad() {
        assertFails(
                site.flexcache("set", "volume/back", "maxWanBytesPerSecond=fast"),
                "maxWanBytesPerSecond cannot be \"fast\"");
        assertFails(site.flexcache("set", "volume/back", "audit=All"), "the cache has no setting \"audit\"");
        assertFails(site.flexcache("audit", "origin/o", "--lines", "0"), "lines must be from 1 to 10000");
        Map<String, String> before = site.admin("o-origin").node().settings();

        site.patch(ORIGIN, "o", "{\"spec\": {\"accessTimePeriod\": \"8d\", \"minReadAhead\": \"2Mi\"}}");
        assertThat(site.reaches(ORIGIN, "o", "Applied", "InvalidSetting"))
                .contains("accessTimePeriod cannot be \"8d\"");
        assertThat(site.admin("o-origin").node().settings()).isEqualTo(before);
        site.reaches(ORIGIN, "o", "Ready", "True");
        site.change(ORIGIN, "o", "{'accessTimePeriod': '1h', 'minReadAhead': null}");
    }

    /** As "op path to uid site", of the users from 1000 up. */
    private List<String> audited(String node) {
        return site.admin(node).audit(1000).stream()
                .map(Json::parse)
                .filter(line -> line.path("uid").asInt() >= 1000)
                .map(line -> Stream.of("op", "path", "to", "uid", "site")
                        .filter(line::has)
                        .map(field -> line.path(field).asText())
                        .collect(Collectors.joining(" ")))
                .toList();
    }

    @Test
    void changesAreAuditedAtTheOriginAndReadsWhereTheyAreServed() {
        NfsClient back = mount("back", 1001);
        NfsClient around = mount("around", 1002);
        NfsClient origin = mount("o", 1003);
        FileHandle team = back.mkdir(back.root(), "team");
        assertThat(audited("o-origin")).isEmpty();
        originAsks("{'audit': 'All'}", settings -> settings.audit() == VolumeSettings.Audit.ALL);

        String forged = "x\"}\n{\"op\":\"remove\",\"uid\":1000}\u2028";
        FileHandle file = write(back, team, "draft", 100);
        back.setattr(file, NewAttributes.ofMode(0664));
        back.rename(team, "draft", team, forged);
        back.remove(team, back.list(team).getFirst());
        FileHandle other = write(around, around.root(), "other", 100);
        around.readAll(other);
        origin.readAll(other);
        around.rename(around.root(), "other", around.root(), "moved");
        back.readAll(other);
        site.admin("back-cache").flush();

        site.until(
                "the lines are written",
                () -> audited("o-origin").size() >= 9 && audited("back-cache").size() >= 2);
        String backSite = site.namespace + "/back";
        String aroundSite = site.namespace + "/around";
        assertThat(audited("o-origin"))
                .containsExactlyInAnyOrder(
                        "create /team/draft 1001 " + backSite,
                        "write /team/draft 1001 " + backSite,
                        "setattr /team/draft 1001 " + backSite,
                        "rename /team/draft /team/" + forged + " 1001 " + backSite,
                        "remove /team/" + forged + " 1001 " + backSite,
                        "create /other 1002 " + aroundSite,
                        "write /other 1002 " + aroundSite,
                        "read /other 1003 origin",
                        "rename /other /moved 1002 " + aroundSite);
        assertThat(audited("back-cache")).containsExactly("list /team 1001", "read /moved 1001");
        assertThat(audited("around-cache")).containsExactly("read /other 1002");
        assertThat(site.flexcache("audit", "origin/o")
                        .output()
                        .lines()
                        .map(Json::parse)
                        .map(line -> line.path("path").asText()))
                .contains("/team/" + forged);

        site.change(VOLUME, "around", "{'auditTo': 'Stdout'}");
        around.list(team);
        site.until(
                "the pod's log has the line",
                () -> site.shell.kubectl("logs around-cache-0").contains("\"op\":\"list\",\"path\":\"/team\""));
        originAsks("{'audit': 'None'}", settings -> settings.audit() == VolumeSettings.Audit.NONE);
    }

    @Test
    void aCachesReadsBecomeAccessTimesOnlyWhenAskedForAndChangeNothingElse() {
        NfsClient origin = mount("o", 0);
        NfsClient cache = mount("around", 0);
        FileHandle unnoted = write(origin, origin.root(), "unnoted", 10);
        FileHandle noted = write(origin, origin.root(), "noted", 10);
        FileInfo unnotedBefore = origin.getattr(unnoted);
        FileInfo before = origin.getattr(noted);
        cache.readAll(unnoted);

        originAsks(
                "{'accessTimes': true, 'accessTimePeriod': '1s'}", settings -> settings.accessTimePeriodSeconds() == 1);
        cache.readAll(noted);
        site.until(
                "the origin has the access time",
                () -> origin.getattr(noted).accessed().isAfter(before.accessed()));
        assertThat(origin.getattr(noted).changed()).isEqualTo(before.changed());
        assertThat(cache.getattr(noted)).isEqualTo(origin.getattr(noted));
        assertThat(origin.getattr(unnoted)).isEqualTo(unnotedBefore);
        originAsks("{'accessTimes': false}", settings -> settings.accessTimePeriodSeconds() == 0);
    }

    @Test
    void theOriginsSettingsReachACacheThatWasCutOffAndOutlastItsRestart() {
        NfsClient back = mount("back", 0);
        FileHandle small = back.mkdir(back.root(), "small");
        back.create(small, "one");
        wan.cut();
        site.flexcache("set", "origin/o", "volumeName=Projects", "maxFolderEntries=2", "minReadAhead=1Mi")
                .output();
        site.reaches(ORIGIN, "o", "Applied", "InSync");
        assertThat(requireNonNull(status("back").originSettings()).volumeName()).isEqualTo("o");
        wan.restore();
        site.until(
                "the cache's status has them",
                () -> site.get(VOLUME, "back")
                        .at("/status/originSettings")
                        .equals(
                                Json.parse(
                                        "{\"volumeName\": \"Projects\", \"maxFolderEntries\": \"2\", \"minReadAhead\": \"1Mi\"}")));

        FileHandle large = write(back, small, "two", 4 * MIB);
        wan.cut();
        // A cache that stops while it takes its link to be up gives the folder back.
        site.until("the cache knows that it is cut off", () -> !status("back").connected());
        site.restart("back-cache");
        assertRefused(Status.NOSPC, () -> back.create(small, "three"));
        wan.restore();
        site.until("the other cache is back", () -> status("around").connected());
        NfsClient around = mount("around", 0);
        assertRefused(Status.NOSPC, () -> around.create(small, "three"));
        around.rename(small, "one", small, "renamed");

        long cached = status("around").cachedBytes();
        around.read(large, 0, 1);
        site.until("a mebibyte is read ahead", () -> status("around").cachedBytes() >= cached + MIB);
        originAsks(
                "{'volumeName': null, 'maxFolderEntries': 0, 'minReadAhead': null}",
                settings -> settings.maxFolderEntries() == 0);
    }
}
