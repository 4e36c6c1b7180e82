package io.flexcache.origin.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.Role;
import io.flexcache.admin.api.SnapshotAdmin;
import io.flexcache.admin.api.SnapshotInfo;
import io.flexcache.admin.api.SnapshotRequest;
import io.flexcache.admin.settings.Settings;
import io.flexcache.origin.OriginStory;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SnapshotsTest extends OriginStory {
    private SnapshotAdmin admin() {
        return origin.admin().snapshots();
    }

    private void take(String name) {
        world.await(admin().create(new SnapshotRequest(name, null)));
    }

    @Test
    void aRestoreThatAPowerCutInterruptsIsFinishedBeforeAnyoneSeesTheVolume() {
        List<String> files =
                IntStream.range(0, 40).mapToObj(number -> "f" + number).toList();
        files.forEach(name -> file(origin, InodeId.ROOT, name, name));
        take("s");
        files.forEach(name -> mutate(origin, removing(name)));

        Futures.detach(admin().restore("s"));
        world.runUntil(
                () -> !origin.store.directories().list(InodeId.ROOT, 0, 1).isEmpty(), Duration.ofMinutes(1));

        origin.kill(false);
        origin.start();
        assertThat(origin.store.catalog().restoring()).isPresent();
        restart(origin);

        files.forEach(name -> assertThat(read(origin, find(origin, name))).isEqualTo(name));
    }

    @Test
    void aScheduleKeepsTheNewestOfEachRuleAndNeverDeletesOthers() {
        take("mine");
        origin.origin.apply(Settings.defaults(Role.ORIGIN)
                .with(Map.of("snapshotSchedule", "1m:3,5m:2"))
                .origin());
        pass(1230);

        List<SnapshotInfo> snapshots = world.await(admin().list());
        assertThat(snapshots)
                .extracting(SnapshotInfo::owner)
                .containsExactlyInAnyOrder(
                        "", "schedule:1m", "schedule:1m", "schedule:1m", "schedule:5m", "schedule:5m");
        assertThat(snapshots)
                .filteredOn(each -> each.owner().equals("schedule:1m"))
                .allSatisfy(each ->
                        assertThat(each.created()).isAfter(origin.loop.now().minusSeconds(181)));
    }
}
