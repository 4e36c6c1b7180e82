package io.flexcache.e2e.kubernetes;

import static io.flexcache.e2e.kubernetes.harness.Site.ORIGIN;
import static io.flexcache.e2e.kubernetes.harness.Site.VOLUME;
import static io.flexcache.e2e.kubernetes.harness.Tools.objects;
import static org.assertj.core.api.Assertions.assertThat;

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
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Nodes of several replicas lose pods and disks. */
@OnKubernetes
class ReplicasTest {
    static final String CLAIM = "PersistentVolumeClaim";

    static String leader(Site site, String kind, String name) {
        site.reaches(kind, name, "Redundant", "True");
        return site.get(kind, name).at("/status/leader").asText();
    }

    static String claimOf(String pod) {
        return pod.replaceFirst("-0$", "-data");
    }

    static List<String> names(Site site, String kind) {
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
            String salvager = leader(site, VOLUME, "c");
            site.flexcache("salvage", "c").output();
            site.admin(salvager.replaceFirst("-0$", "")).replicas().handOver(null);
            site.until("another leads", () -> !leader(site, VOLUME, "c").equals(salvager));
            site.delete(VOLUME, "c");
            site.reaches(VOLUME, "c", "Deleting", "DirtyData");
            wan.restore();
            assertThat(site.reaches(VOLUME, "c", "Deleting", "FilesSetAside")).contains(salvager);
            site.shell.kubectl("exec %s -- rm -r /var/lib/flexcache/salvage".formatted(salvager));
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
