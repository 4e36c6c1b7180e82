package io.flexcache.e2e.kubernetes;

import static io.flexcache.e2e.kubernetes.ReplicasTest.CLAIM;
import static io.flexcache.e2e.kubernetes.ReplicasTest.claimOf;
import static io.flexcache.e2e.kubernetes.ReplicasTest.leader;
import static io.flexcache.e2e.kubernetes.ReplicasTest.names;
import static io.flexcache.e2e.kubernetes.harness.Site.ORIGIN;
import static io.flexcache.e2e.kubernetes.harness.Site.VOLUME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.kubernetes.harness.Load;
import io.flexcache.e2e.kubernetes.harness.LongStory;
import io.flexcache.e2e.kubernetes.harness.OnKubernetes;
import io.flexcache.e2e.kubernetes.harness.Site;
import java.util.ArrayList;
import java.util.List;

/** Changes to the spec of a node with replicas, under a pod that writes and must never see an error. */
@OnKubernetes
class ReplicaChangesTest {
    @LongStory
    void aVolumeWithDataGoesToThreeAndFiveAndBackToOne() {
        try (Site site = Site.open("scaling")) {
            site.create(ORIGIN, "o", "");
            Load load = Load.start(site, "o");
            load.assertGoesOnWithNothingLost("o");
            String disk = site.uid(CLAIM, "o-origin-data");
            for (int replicas : List.of(3, 5, 3)) {
                site.change(ORIGIN, "o", "{'replicas': %d}".formatted(replicas));
                site.reaches(ORIGIN, "o", "Redundant", "True");
                assertThat(names(site, "Pod")).hasSize(replicas);
                load.assertGoesOnWithNothingLost("o");
            }
            site.admin("o-origin").replicas().handOver("o-origin-r2-0");
            site.until("the last replica leads", () -> leader(site, ORIGIN, "o").equals("o-origin-r2-0"));

            site.change(ORIGIN, "o", "{'replicas': 1}");
            site.reaches(ORIGIN, "o", "Ready", "True");
            load.assertGoesOnWithNothingLost("o");
            assertThat(site.admin("o-origin").replicaStatus()).isEmpty();
            assertThat(site.uid(CLAIM, "o-origin-data")).isEqualTo(disk);
            assertThat(names(site, CLAIM)).containsExactly("o-origin-data");
            assertThat(names(site, "Service")).containsExactly("o-origin");
            assertThat(names(site, "PodDisruptionBudget")).isEmpty();
        }
    }

    @LongStory
    void aChangeRestartsFollowersFirstAndOneAtATimeAndGrowthReachesEveryClaim() {
        try (Site site = Site.open("rolling")) {
            site.create(ORIGIN, "o", "replicas: 3");
            Load load = Load.start(site, "o");
            String leader = leader(site, ORIGIN, "o");
            List<String> pods = names(site, "Pod");

            site.patch(ORIGIN, "o", "{'spec': {'pod': {'labels': {'round': 'two'}}}}");
            var order = new ArrayList<String>();
            site.until("all have restarted", () -> {
                List<JsonNode> ready = site.list("Pod").stream()
                        .filter(pod -> pods.contains(Json.name(pod)) && Json.isReady(pod) && !Json.isDeleted(pod))
                        .toList();
                assertThat(ready).as("ready replicas").hasSizeGreaterThanOrEqualTo(2);
                ready.stream()
                        .filter(pod -> pod.at("/metadata/labels").has("round"))
                        .map(Json::name)
                        .filter(pod -> !order.contains(pod))
                        .forEach(order::add);
                return order.size() == 3;
            });
            assertThat(order).endsWith(leader);
            load.assertGoesOnWithNothingLost("o");

            assumeThat(site.canGrow())
                    .as("the default storage class allows expansion")
                    .isTrue();
            site.change(ORIGIN, "o", "{'storage': {'size': '1Gi'}}");
            assertThat(pods)
                    .allSatisfy(pod -> assertThat(site.get(CLAIM, claimOf(pod))
                                    .at("/status/capacity/storage")
                                    .asText())
                            .isEqualTo("1Gi"));
            assertThat(site.admin("o-origin").originStatus().totalBytes()).isGreaterThan(512L << 20);
        }
    }

    @LongStory
    void anotherStorageClassMovesALoneOriginUnderItsCache() {
        try (Site site = Site.open("moving")) {
            site.create(ORIGIN, "o", "");
            site.create(VOLUME, "c", "origin: {name: o}, isWritebackEnabled: true");
            Load load = Load.start(site, "c");
            load.assertGoesOnWithNothingLost("o");
            String before = Json.name(site.volumeOf("o-origin-data"));
            String other = site.otherStorageClass();

            site.change(ORIGIN, "o", "{'storage': {'storageClassName': '%s'}}".formatted(other));
            site.reaches(ORIGIN, "o", "Ready", "True");
            load.assertGoesOnWithNothingLost("o");
            site.awaitGone("PersistentVolume", before);
            assertThat(names(site, "Pod")).containsExactly("o-origin-r1-0");
            assertThat(site.volumeOf("o-origin-r1-data")
                            .at("/spec/storageClassName")
                            .asText())
                    .isEqualTo(other);
            assertThat(site.admin("o-origin-r1").replicaStatus()).isEmpty();
            assertThat(site.flexcache("status", "o").output()).contains(site.namespace + "/c");
        }
    }

    @LongStory
    void anotherStorageClassMovesThreeReplicasOneByOne() {
        try (Site site = Site.open("moving-three")) {
            site.create(ORIGIN, "o", "replicas: 3");
            Load load = Load.start(site, "o");
            site.reaches(ORIGIN, "o", "Redundant", "True");
            String other = site.otherStorageClass();

            site.patch(ORIGIN, "o", "{'spec': {'storage': {'storageClassName': '%s'}}}".formatted(other));
            site.reaches(ORIGIN, "o", "Applied", "Moving");
            site.reaches(ORIGIN, "o", "Applied", "InSync");
            load.assertGoesOnWithNothingLost("o");
            assertThat(names(site, "Pod"))
                    .hasSize(3)
                    .allSatisfy(pod -> assertThat(site.volumeOf(claimOf(pod))
                                    .at("/spec/storageClassName")
                                    .asText())
                            .isEqualTo(other));
        }
    }
}
