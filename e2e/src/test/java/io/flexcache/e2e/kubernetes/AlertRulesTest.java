package io.flexcache.e2e.kubernetes;

import static io.flexcache.e2e.kubernetes.harness.Tools.objects;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.e2e.kubernetes.harness.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The chart's alerts with their real delays, in promtool's simulated time. */
@Tag("cluster")
class AlertRulesTest {
    /** A series that is well for five minutes, ill for ten, and then well again. */
    private record Illness(String series, int well, int ill, int minutesToFire) {}

    private static final Map<String, Illness> ALERTS = Map.ofEntries(
            entry("FlexCacheNotRedundant", new Illness("flexcache_replica_redundant{", 1, 0, 5)),
            entry("FlexCacheNoLeader", new Illness("flexcache_replica_has_leader{", 1, 0, 2)),
            entry("FlexCacheReplicaLagging", new Illness("flexcache_replica_lag_seconds{", 30, 31, 5)),
            entry("FlexCacheDirtyDataAgeing", new Illness("flexcache_cache_oldest_dirty_seconds{", 299, 301, 1)),
            entry("FlexCacheDisconnected", new Illness("flexcache_cache_connected{", 1, 0, 2)),
            entry("FlexCacheOriginFilling", new Illness("flexcache_origin_free_bytes{", 21, 19, 5)),
            entry("FlexCacheCannotWrite", new Illness("flexcache_healthy{", 1, 0, 1)),
            entry("FlexCacheFilesSetAside", new Illness("flexcache_cache_set_aside_files{", 0, 1, 0)),
            entry("FlexCacheWaitingForCache", new Illness("flexcache_origin_blocked_files{", 0, 1, 2)),
            entry("FlexCacheQuotaReached", new Illness("flexcache_quota_reached{", 0, 1, 5)),
            entry("FlexCacheIdentityFailing", new Illness("flexcache_identity_failing{", 0, 1, 5)),
            entry("FlexCacheBackupOverdue", new Illness("flexcache_backup_age_seconds{", 7200, 7201, 5)),
            entry("FlexCacheColdDataStalled", new Illness("flexcache_tier_stalled{", 0, 1, 5)),
            entry("FlexCacheMirrorBehind", new Illness("flexcache_mirror_lag_seconds{", 300, 301, 5)),
            entry("FlexCacheOriginFenced", new Illness("flexcache_origin_fenced{", 0, 1, 5)),
            entry("FlexCacheNotReady", new Illness("flexcache_operator_ready{", 1, 0, 5)),
            entry(
                    "FlexCacheNodeDown",
                    new Illness("up{job=\"flexcache-system/flexcache\", container=\"node\", ", 1, 0, 5)));

    @Test
    void eachAlertFiresAfterItsDelayAndClears(@TempDir Path folder) throws IOException {
        JsonNode rules =
                objects("PrometheusRule", "monitoring.alerts=true").getFirst().path("spec");
        assertThat(rules.findValuesAsText("alert")).containsExactlyInAnyOrderElementsOf(ALERTS.keySet());
        Files.writeString(folder.resolve("rules.json"), rules.toString());

        var tests = new StringBuilder("rule_files: [rules.json]\nevaluation_interval: 1m\ntests:\n");
        ALERTS.forEach((alert, illness) -> {
            tests.append("""
                      - interval: 1m
                        input_series:
                          - {series: '%1$spod="p"}', values: %2$d+0x4 %3$d+0x9 %2$d+0x4}
                          - {series: 'flexcache_origin_size_bytes{pod="p"}', values: 100+0x20}
                          - {series: 'flexcache_replica_leader{pod="p"}', values: 1+0x20}
                          - {series: 'flexcache_backup_period_seconds{pod="p"}', values: 3600+0x20}
                        promql_expr_test:
                    """.formatted(illness.series(), illness.well(), illness.ill()));
            int firesAt = 5 + illness.minutesToFire();
            Map.of(firesAt - 1, 0, firesAt, 1, 14, 1, 15, 0)
                    .forEach((minute, firing) -> tests.append("""
                          - expr: count(ALERTS{alertname="%s", alertstate="firing"}) or vector(0)
                            eval_time: %dm
                            exp_samples: [{labels: "{}", value: %d}]
                    """.formatted(alert, minute, firing)));
        });
        Path file = Files.writeString(folder.resolve("tests.yaml"), tests);
        assertThat(Tools.run("promtool", "test", "rules", file.toString()).output())
                .contains("SUCCESS");
    }
}
