package io.flexcache.e2e.kubernetes;

import static io.flexcache.e2e.kubernetes.harness.Site.ORIGIN;
import static io.flexcache.e2e.kubernetes.harness.Site.VOLUME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;

import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.kubernetes.harness.Load;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.Waiting;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A pod writes through the cache "back" with the kernel's client, and never sees an error, whatever is done meanwhile. */
class UnderLoadTest extends AdministeredSites {
    private Load load;

    @BeforeAll
    void startWriting() {
        wan.roundTrip(Duration.ofMillis(20));
        load = Load.start(site, "back");
    }

    @AfterEach
    void nothingIsLost() {
        load.assertGoesOnWithNothingLost("around");
    }

    private List<String> pods() {
        return Stream.of("o-origin-0", "back-cache-0")
                .map(pod -> site.uid("Pod", pod))
                .toList();
    }

    /** So that the cache surely has the only copy of something. */
    private void withABacklog(Runnable work) {
        site.change(VOLUME, "back", "{'maxWanBytesPerSecond': '64Ki'}");
        String name = "backlog-" + System.nanoTime();
        load.app()
                .run("seq 1000000 | dd of=/data/%s bs=1M iflag=fullblock conv=fsync".formatted(name))
                .output();
        assertThat(status("back").dirtyBytes()).isGreaterThan(4 << 20);
        work.run();
        site.change(VOLUME, "back", "{'maxWanBytesPerSecond': null}");
        try (NfsClient nfs = site.mount("o")) {
            assertThat(nfs.readAll(nfs.lookup(name)))
                    .isEqualTo(IntStream.rangeClosed(1, 1_000_000)
                            .mapToObj(number -> number + "\n")
                            .collect(Collectors.joining())
                            .getBytes(StandardCharsets.UTF_8));
        }
    }

    @Test
    void theModeChangesWithoutARestart() {
        List<String> before = pods();
        site.change(VOLUME, "back", "{'isWritebackEnabled': false}");
        site.reaches(VOLUME, "back", "WritebackActive", "Disabled");
        load.assertGoesOnWithNothingLost("around");
        site.change(VOLUME, "back", "{'isWritebackEnabled': true}");
        site.reaches(VOLUME, "back", "WritebackActive", "True");
        assertThat(pods()).isEqualTo(before);
    }

    /** The writer stays mounted, so a node that waited for it would use its whole grace period of two minutes. */
    @ParameterizedTest
    @ValueSource(strings = {"back-cache", "o-origin"})
    void aDeletedPodStopsWithoutWaitingForThoseWhoStay(String node) {
        withABacklog(() -> {
            site.shell.kubectl("delete pod %s-0 --timeout=60s".formatted(node));
            site.until("the next pod is ready", () -> Json.isReady(site.get("Pod", node + "-0")));
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"back-cache", "o-origin"})
    void aKilledNodeComesBack(String node) {
        withABacklog(() -> {
            int before = restarts(node);
            site.kill(node);
            site.until("it has restarted", () -> restarts(node) > before && Json.isReady(site.get("Pod", node + "-0")));
        });
    }

    /** A kubelet keeps this count, though it may forget how the last container ended. */
    private int restarts(String node) {
        return site.get("Pod", node + "-0")
                .at("/status/containerStatuses/0/restartCount")
                .asInt();
    }

    /** As when a kubelet shuts down: the signal comes, and the pod is not deleted. */
    @Test
    void aSignalledNodeIsLetGoToo() {
        int before = restarts("around-cache");
        mount("around", 0);
        site.shell.kubectl("exec around-cache-0 -- sh -c 'kill 1'");
        Waiting.until(Duration.ofMinutes(1), () -> restarts("around-cache") > before, site::describe);
    }

    @Test
    void storageGrowsWithoutARestartAndTheMountedClaimIsLeftAlone() {
        assumeThat(site.canGrow())
                .as("the default storage class allows expansion")
                .isTrue();
        List<String> before = pods();
        site.patch(ORIGIN, "o", "{'spec': {'storage': {'size': '4Gi'}}}");
        site.flexcache("set", "volume/back", "size=1Gi").output();
        site.reaches(ORIGIN, "o", "Applied", "InSync");
        site.reaches(VOLUME, "back", "Applied", "InSync");

        assertThat(site.get("PersistentVolumeClaim", "back-cache-data")
                        .at("/status/capacity/storage")
                        .asText())
                .isEqualTo("1Gi");
        assertThat(status("back").totalBytes()).isGreaterThan(512L << 20);
        site.until(
                "the pod sees the room",
                () -> Long.parseLong(load.app()
                                .run("df -Pk /data | awk 'END {print $2}'")
                                .output()
                                .strip())
                        > 2 << 20);
        assertThat(site.volumeOf("back").at("/spec/capacity"))
                .as("a kubelet tries for ever to resize a volume that is larger than its claim")
                .isEqualTo(site.get("PersistentVolumeClaim", "back").at("/status/capacity"));
        assertThat(pods()).isEqualTo(before);
    }
}
