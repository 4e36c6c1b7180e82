package io.flexcache.e2e.kubernetes;

import static io.flexcache.e2e.kubernetes.harness.Site.ORIGIN;
import static io.flexcache.e2e.kubernetes.harness.Site.VOLUME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;

import io.flexcache.admin.api.OriginStatus;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.kubernetes.harness.Contents;
import io.flexcache.e2e.kubernetes.harness.Kubernetes;
import io.flexcache.e2e.kubernetes.harness.Load;
import io.flexcache.e2e.kubernetes.harness.LongStory;
import io.flexcache.e2e.kubernetes.harness.OnKubernetes;
import io.flexcache.e2e.kubernetes.harness.Site;
import io.flexcache.e2e.kubernetes.harness.Wan;
import io.flexcache.e2e.node.Run;
import java.util.List;

/** A cache of several pods, under the kernel's client. */
@OnKubernetes
class ConstituentsTest {
    private static long requests(Site site, String node) {
        return (long) site.shell.metric(site.namespace, node + "-0", "flexcache_nfs_operations_seconds_count");
    }

    /** The writer mounts while there is one constituent, so it is known to be at that one. */
    @LongStory
    void aClientCarriesOnAtAnotherPodAndThatOneDrainsBeforeItGoes() {
        try (Site site = Site.open("constituents")) {
            site.create(ORIGIN, "o", "");
            site.create(VOLUME, "c", "origin: {name: o}, isWritebackEnabled: true");
            Load load = Load.start(site, "c");
            String first = site.uid("Pod", "c-cache-0");

            site.patch(VOLUME, "c", "{'spec': {'constituents': 2}}");
            site.reaches(VOLUME, "c", "ConstituentsReady", "True");
            assertThat(site.uid("Pod", "c-cache-0")).isEqualTo(first);
            assertThat(requests(site, "c-cache-1")).as("a client keeps its pod").isZero();
            assertThat(site.get("Service", "c-cache")
                            .at("/spec/sessionAffinity")
                            .asText())
                    .isEqualTo("ClientIP");

            assertThat(site.list("PodDisruptionBudget")).hasSize(1);

            site.restart("c-cache");
            load.assertGoesOnWithNothingLost("o");
            assertThat(requests(site, "c-cache-1")).isPositive();

            site.change(VOLUME, "c", "{'maxWanBytesPerSecond': '64Ki'}");
            load.app()
                    .run("seq 1000000 | dd of=/data/backlog bs=1M iflag=fullblock conv=fsync")
                    .output();
            String volume = Json.name(site.volumeOf("c-cache-1-data"));
            site.patch(VOLUME, "c", "{'spec': {'constituents': 1}}");
            assertThat(site.reaches(VOLUME, "c", "Applied", "Scaling")).contains("c-cache-1-0", "have not reached");
            assertThat(site.get(VOLUME, "c")
                            .at("/status/constituents/1/dirtyBytes")
                            .asLong())
                    .isGreaterThan(4 << 20);
            assertThat(Json.isReady(site.get("Pod", "c-cache-1-0"))).isTrue();

            site.change(VOLUME, "c", "{'maxWanBytesPerSecond': null}");
            site.awaitGone("PersistentVolume", volume);
            load.assertGoesOnWithNothingLost("o");
            assertThat(load.app().run("seq 1000000 | cmp - /data/backlog").output())
                    .isEmpty();
            assertThat(site.admin("o-origin").originStatus().caches())
                    .extracting(OriginStatus.Cache::name)
                    .containsExactly(site.namespace + "/c");
            assertThat(site.events("c")).contains("Normal ConstituentRemoved");
            assertThat(site.list("PodDisruptionBudget")).isEmpty();
        }
    }

    @LongStory
    void aKilledPodCostsItsClientsTheirLocksAndItsDirtyFilesWaitForIt() {
        assumeThat(Kubernetes.shared().besideGuest())
                .as("the cluster has our guest, whose programs can lock")
                .isPresent();
        try (Site site = Site.open("killed-constituent")) {
            site.create(ORIGIN, "o", "");
            site.create(VOLUME, "c", "origin: {name: o}, isWritebackEnabled: true");
            Load load = Load.start(site, "c");
            site.change(VOLUME, "c", "{'constituents': 2, 'maxWanBytesPerSecond': '64Ki'}");
            site.reaches(VOLUME, "c", "ConstituentsReady", "True");
            site.runInGuest(
                    "hold-lock", site.get(VOLUME, "c").at("/status/clusterIP").asText());
            load.app()
                    .run("seq 1000000 | dd of=/data/backlog bs=1M iflag=fullblock conv=fsync")
                    .output();

            // The pod must stay away for long enough that its client goes to the other.
            site.shell.kubectl("create quota none --hard=pods=0");
            site.kill("c-cache");
            site.shell.kubectl("delete pod c-cache-0 --grace-period=0 --force");
            site.reaches(VOLUME, "c", "ConstituentsReady", "PodRejected");
            site.reaches(VOLUME, "c", "Ready", "True");
            assertThat(site.get(VOLUME, "c").at("/status/dirty").asText()).isEqualTo("unknown");
            site.until("the client is at the other pod", () -> requests(site, "c-cache-1") > 0);
            site.reaches(ORIGIN, "o", "WaitingForCache", "CacheUnreachable");

            site.delete("ResourceQuota", "none");
            site.shell.kubectl("annotate statefulset c-cache retry=now");
            site.change(VOLUME, "c", "{'maxWanBytesPerSecond': null}");
            load.assertGoesOnWithNothingLost("o");
            assertThat(load.app().run("seq 1000000 | cmp - /data/backlog").output())
                    .isEmpty();
            site.until(
                    "the holder of the lock is told",
                    () -> load.app().run("cat /data/complaint").output().contains("Input/output error"));
        }
    }

    @LongStory
    void aFarCacheHasAnOfferForEachAndItsDeletionWaitsForThemAll() {
        try (Site site = Site.open("far-constituents")) {
            Wan wan = site.wanTo("o");
            site.create(
                    ORIGIN, "o", "peering: {advertisedAddress: '%s', offers: [{name: far}]}".formatted(wan.address()));
            site.create(
                    VOLUME, "c", "origin: {offerSecretName: o-offer-far}, isWritebackEnabled: true, constituents: 2");
            site.reaches(VOLUME, "c", "Ready", "True");
            assertThat(site.reaches(VOLUME, "c", "ConstituentsReady", "OfferNotFound"))
                    .contains("offer-1");
            site.change(ORIGIN, "o", "{'peering': {'offers': [{'name': 'far', 'constituents': 2}]}}");
            site.reaches(VOLUME, "c", "ConstituentsReady", "True");
            assertThat(site.admin("o-origin").originStatus().caches())
                    .extracting(OriginStatus.Cache::name)
                    .containsExactlyInAnyOrder("offer:far", "offer:far/1");

            Contents.write(site, "o", "wanted");
            site.create("FlexCachePrepopulate", "p", "volume: c, paths: [/wanted]");
            site.reaches("FlexCachePrepopulate", "p", "Complete", "True");
            for (String node : List.of("c-cache", "c-cache-1")) {
                assertThat(site.admin(node).cacheStatus().cachedBytes())
                        .isGreaterThanOrEqualTo(Contents.of("wanted").length);
            }
            Run flush = site.flexcache("flush", "c");
            assertThat(flush.output().lines()).hasSize(2);
            assertThat(flush.err()).contains("== c-cache-0", "== c-cache-1-0");
            assertThat(Json.parse(site.flexcache("status", "c", "--pod", "c-cache-1-0", "--json")
                                    .output())
                            .path("id"))
                    .isEqualTo(site.get(VOLUME, "c").at("/status/constituents/1/cacheId"));
            assertThat(site.flexcache("status", "c", "--pod", "o-origin-0").err())
                    .contains("it has c-cache-0, c-cache-1-0");

            Contents.strand(site, "c", wan, "file");
            site.delete(VOLUME, "c");
            site.until(
                    "both hold the deletion",
                    () -> Json.condition(site.get(VOLUME, "c"), "Deleting", "True")
                            .filter(held ->
                                    held.path("message").asText().matches(".*Cannot delete.*2 of 2 constituents.*"))
                            .isPresent());
            wan.restore();
            site.awaitGone(VOLUME, "c");
            Contents.assertHolds(site, "o", "file", "file'");
            site.awaitGone("PersistentVolumeClaim", "c-cache-1-data");
            site.awaitGone("Pod", "c-cache-1-0");
            assertThat(site.admin("o-origin").originStatus().caches()).isEmpty();
        }
    }
}
