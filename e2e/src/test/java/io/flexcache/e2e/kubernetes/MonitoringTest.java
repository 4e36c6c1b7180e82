package io.flexcache.e2e.kubernetes;

import static io.flexcache.e2e.kubernetes.harness.Site.ORIGIN;
import static io.flexcache.e2e.kubernetes.harness.Tools.objects;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.kubernetes.harness.Contents;
import io.flexcache.e2e.kubernetes.harness.Prometheus;
import io.flexcache.e2e.kubernetes.harness.Site;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.Waiting;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The chart's PodMonitor, alerts and dashboard, in a real Prometheus that scrapes the pods. The alerts fire here without
 * their delay; {@link AlertRulesTest} has them as they ship.
 */
class MonitoringTest extends AdministeredSites {
    private static final String[] VALUES = {
        "monitoring.podMonitor=true",
        "monitoring.alerts=true",
        "monitoring.dashboard=true",
        "monitoring.dirtyAgeSeconds=3",
        "monitoring.originFreePercent=97"
    };

    private Prometheus prometheus;

    @BeforeAll
    void scrape(@TempDir Path folder) throws IOException {
        JsonNode rules = objects("PrometheusRule", VALUES).getFirst().path("spec");
        rules.findParents("for").forEach(rule -> ((ObjectNode) rule).remove("for"));
        prometheus = new Prometheus(site, folder, objects("PodMonitor", VALUES).getFirst(), rules);
    }

    @AfterAll
    void stopScraping() {
        prometheus.close();
    }

    @BeforeEach
    @AfterEach
    void everyPodIsScrapedAndNoAlertFires() {
        site.until(
                "three nodes and the operator are up",
                () -> prometheus.query("up == 1").size() == 4);
        Waiting.until(Site.PATIENCE, () -> alerts().isEmpty(), () -> alerts().toString());
    }

    /** The operator also reports on the namespaces of earlier tests, until they are gone. */
    private List<JsonNode> alerts() {
        return prometheus.query("ALERTS{resource=~'|%s/.*'}".formatted(site.namespace));
    }

    private void fires(String alert, String pod) {
        site.until(
                alert + " fires",
                () -> !prometheus
                        .query("ALERTS{alertname='FlexCache%s', alertstate='firing', pod='%s'}".formatted(alert, pod))
                        .isEmpty());
    }

    @Test
    void aLostLinkAndTheRevokeThatFollowsRaiseTheirAlerts() {
        Contents.strand(site, "back", wan, "stranded");
        fires("Disconnected", "back-cache-0");
        fires("DirtyDataAgeing", "back-cache-0");
        NfsClient origin = mount("o", 0);
        var waiting = CompletableFuture.supplyAsync(
                        () -> origin.list(origin.root()).size() + origin.readAll(origin.lookup("stranded")).length,
                        Thread::startVirtualThread)
                .exceptionally(_ -> 0);
        fires("WaitingForCache", "o-origin-0");

        site.flexcache("revoke", "o", "--cache", site.namespace + "/back", "--yes")
                .output();
        assertThat(waiting).succeedsWithin(Site.PATIENCE);
        wan.restore();
        fires("FilesSetAside", "back-cache-0");
        site.flexcache("salvage", "back").output();
    }

    @Test
    void aFillingOriginAndAQuotaThatIsReachedRaiseTheirAlerts() {
        site.change(ORIGIN, "o", "{'quotas': [{'user': 1000, 'files': 1}]}");
        NfsClient nfs = mount("o", 1000);
        write(nfs, nfs.root(), "large", 40 << 20);
        fires("OriginFilling", "o-origin-0");
        fires("QuotaReached", "o-origin-0");
        nfs.remove(nfs.root(), "large");
    }

    @Test
    void aDirectoryThatDoesNotAnswerRaisesItsAlert() {
        site.change(ORIGIN, "o", "{'identity': {'ldap': {'urls': ['ldaps://127.0.0.1'], 'base': 'dc=test'}}}");
        site.reaches(ORIGIN, "o", "DirectoryReady", "DirectoryUnreachable");
        fires("IdentityFailing", "o-origin-0");
        site.change(ORIGIN, "o", "{'identity': {'ldap': null}}");
    }

    @Test
    void aNodeThatDoesNotAnswerRaisesItsAlert() {
        site.kill("around-cache");
        fires("NodeDown", "around-cache-0");
    }

    @Test
    void aResourceWithoutAPodRaisesItsAlertUntilItIsDeleted() {
        site.create(ORIGIN, "unplaced", "pod: {nodeSelector: {zone: nope}}");
        site.until("NotReady fires", () -> alerts().toString().contains(site.namespace + "/unplaced"));
        site.delete(ORIGIN, "unplaced");
    }

    @Test
    void everyQueryOfTheDashboardAndEveryAlertsMetricHasData() {
        site.change(
                ORIGIN,
                "o",
                "{'quotas': [{'user': 1001, 'files': 1000, 'bytes': '1Gi'}], 'qos': {'maxOperationsPerSecond': 50}}");
        JsonNode dashboard = Json.parse(objects("ConfigMap", VALUES)
                .getFirst()
                .at("/data/flexcache.json")
                .asText());
        var queries = new ArrayList<>(dashboard.findValuesAsText("expr"));
        assertThat(queries).hasSizeGreaterThanOrEqualTo(dashboard.path("panels").size());
        Pattern.compile("flexcache_[a-z_]+")
                .matcher(dashboard.path("templating").toString()
                        + objects("PrometheusRule", VALUES).getFirst().findValuesAsText("expr"))
                .results()
                .forEach(metric -> queries.add(metric.group()));
        queries.add("flexcache_operator_reconciles_total");
        // ReplicasTest has the pods that give these.
        queries.removeIf(query -> query.contains("flexcache_replica_"));

        NfsClient origin = mount("o", 1001);
        NfsClient cache = mount("around", 1001);
        FileHandle file = write(origin, origin.root(), "busy", 1000);
        Waiting.until(
                Site.PATIENCE,
                () -> {
                    origin.write(file, 0, cache.readAll(file));
                    queries.removeIf(query -> !prometheus
                            .query(query.replace("$namespace", site.namespace))
                            .isEmpty());
                    return queries.isEmpty();
                },
                () -> "no data for " + queries);
        IntStream.range(0, 200).forEach(_ -> origin.getattr(file));
        site.until(
                "the limit's delays are counted",
                () -> !prometheus
                        .query("flexcache_qos_delayed_requests_total{limit='operations'} > 0")
                        .isEmpty());
        site.change(ORIGIN, "o", "{'qos': {'maxOperationsPerSecond': 0}}");
    }
}
