package io.flexcache.e2e.kubernetes;

import static io.flexcache.e2e.kubernetes.harness.Site.ORIGIN;
import static io.flexcache.e2e.kubernetes.harness.Site.VOLUME;
import static io.flexcache.e2e.kubernetes.harness.Tools.objects;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.kubernetes.harness.Contents;
import io.flexcache.e2e.kubernetes.harness.Load;
import io.flexcache.e2e.kubernetes.harness.LongStory;
import io.flexcache.e2e.kubernetes.harness.OnKubernetes;
import io.flexcache.e2e.kubernetes.harness.Prometheus;
import io.flexcache.e2e.kubernetes.harness.Site;
import io.flexcache.e2e.kubernetes.harness.Wan;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Nodes of several replicas, under a pod that writes with the kernel's client and must never see an error. */
@OnKubernetes
class ReplicasTest {
    private static final String CLAIM = "PersistentVolumeClaim";

    private static String leader(Site site, String kind, String name) {
        site.reaches(kind, name, "Redundant", "True");
        return site.get(kind, name).at("/status/leader").asText();
    }

    private static String claimOf(String pod) {
        return pod.replaceFirst("-0$", "-data");
    }

    private static List<String> names(Site site, String kind) {
        return site.list(kind).stream()
                .map(Json::name)
                .filter(name -> name.startsWith("o-origin"))
                .toList();
    }

    /** Returns once the replica has a new claim and is in step on it, and its old disk is gone. */
    private static void loseDisk(Site site, String kind, String name, String pod) {
        String volume = Json.name(site.volumeOf(claimOf(pod)));
        site.shell.kubectl("delete --wait=false pvc/%s pod/%s".formatted(claimOf(pod), pod));
        site.reaches(kind, name, "Redundant", "False");
        site.awaitGone("PersistentVolume", volume);
        site.reaches(kind, name, "Redundant", "True");
    }

    @Test
    void theLeadersPodAndClaimAreDeletedAndNothingIsLost(@TempDir Path folder) throws IOException {
        try (Site site = Site.open("replicas")) {
            site.create(ORIGIN, "o", "replicas: 3");
            Load load = Load.start(site, "o");
            String leader = leader(site, ORIGIN, "o");
            site.until(
                    "the budget counts three pods, and spares one",
                    () -> site.get("PodDisruptionBudget", "o-origin")
                                    .at("/status/disruptionsAllowed")
                                    .asInt()
                            == 1);

            loseDisk(site, ORIGIN, "o", leader);
            load.assertGoesOnWithNothingLost("o");
            assertThat(leader(site, ORIGIN, "o")).isNotEqualTo(leader);
            assertThat(site.get(ORIGIN, "o").at("/status/replicas").findValuesAsText("lagSeconds"))
                    .hasSize(3);
            assertThat(site.events("o"))
                    .contains("Normal LeaderChanged", "Warning ReplicaLost", "Normal ReplicaRebuilt");
            assertTheChartsQueriesHaveData(site, folder);
        }
    }

    private static void assertTheChartsQueriesHaveData(Site site, Path folder) throws IOException {
        String[] values = {"monitoring.podMonitor=true", "monitoring.alerts=true", "monitoring.dashboard=true"};
        JsonNode rules = objects("PrometheusRule", values).getFirst().path("spec");
        JsonNode dashboard = Json.parse(objects("ConfigMap", values)
                .getFirst()
                .at("/data/flexcache.json")
                .asText());
        List<String> queries = Stream.concat(
                        dashboard.findValuesAsText("expr").stream(),
                        Pattern.compile("flexcache_[a-z_]+")
                                .matcher(rules.toString())
                                .results()
                                .map(found -> found.group()))
                .filter(query -> query.contains("flexcache_replica_"))
                .map(query -> query.replace("$namespace", site.namespace))
                .toList();
        assertThat(queries).isNotEmpty();
        try (var prometheus =
                new Prometheus(site, folder, objects("PodMonitor", values).getFirst(), rules)) {
            site.until(
                    "the three replicas are scraped",
                    () -> prometheus.query("flexcache_replica_has_leader == 1").size() == 3);
            assertThat(queries)
                    .allSatisfy(query ->
                            assertThat(prometheus.query(query)).as(query).isNotEmpty());
            assertThat(prometheus.query("ALERTS{namespace='%s'}".formatted(site.namespace)))
                    .isEmpty();
        }
    }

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

    @LongStory
    void aCachesDirtyDataOutlivesItsLeadersDiskAndThenHoldsItsDeletion() {
        try (Site site = Site.open("replicated-cache")) {
            Wan wan = site.wanTo("o");
            site.create(ORIGIN, "o", "");
            site.create(
                    VOLUME,
                    "c",
                    "origin: {name: o, address: '%s'}, isWritebackEnabled: true, replicas: 3".formatted(wan.address()));
            site.reaches(VOLUME, "c", "WritebackActive", "True");
            String leader = leader(site, VOLUME, "c");
            Contents.strand(site, "c", wan, "file");

            loseDisk(site, VOLUME, "c", leader);
            site.delete(VOLUME, "c");
            site.reaches(VOLUME, "c", "Deleting", "DirtyData");
            wan.restore();
            site.awaitGone(VOLUME, "c");
            Contents.assertHolds(site, "o", "file", "file'");
            site.until(
                    "its pods and claims are gone",
                    () -> Stream.of("Pod", CLAIM)
                            .flatMap(kind -> site.list(kind).stream())
                            .noneMatch(left -> Json.name(left).startsWith("c-cache")));
        }
    }

    @LongStory
    void retainedDisksComeBackAndWithoutThemNoEmptyVolumeIsServed() {
        try (Site site = Site.open("all-disks")) {
            site.create(ORIGIN, "o", "replicas: 3");
            site.reaches(ORIGIN, "o", "Redundant", "True");
            Contents.write(site, "o", "file");
            site.delete("Namespace", site.namespace);
            site.awaitGone("Namespace", site.namespace);
        }
        try (Site site = Site.open("all-disks")) {
            site.create(ORIGIN, "o", "replicas: 3");
            site.reaches(ORIGIN, "o", "Redundant", "True");
            Contents.assertHolds(site, "o", "file", "file");

            site.shell.kubectl("delete --wait=false pv,pvc,pod -l flexcache.io/namespace=%s,flexcache.io/name=o"
                    .formatted(site.namespace));
            site.reaches(ORIGIN, "o", "Ready", "DisksLost");
            site.until("no claim is made anew", () -> names(site, CLAIM).isEmpty());
            site.shell.kubectl("annotate fco o flexcache.io/discard-dirty-data=true");
            site.reaches(ORIGIN, "o", "Redundant", "True");
        }
    }
}
