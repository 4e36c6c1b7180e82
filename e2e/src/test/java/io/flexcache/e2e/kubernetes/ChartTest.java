package io.flexcache.e2e.kubernetes;

import static io.flexcache.e2e.kubernetes.harness.Tools.objects;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.kubernetes.harness.Tools;
import io.flexcache.e2e.node.Checkout;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the real Helm makes of the chart. */
@Tag("cluster")
class ChartTest {
    @Test
    void theInstallManifestIsTheChartWithItsDefaults() {
        assertThat(Checkout.file("helm/install.yaml"))
                .as("run make generate")
                .hasContent(Tools.run("helm/render-install", "helm").output());
    }

    @Test
    void theCrdsAreTemplatesSoThatUpgradesChangeThemAndAreKeptOnUninstall() {
        assertThat(objects("CustomResourceDefinition"))
                .hasSize(5)
                .allSatisfy(crd -> assertThat(crd.at("/metadata/annotations")
                                .path("helm.sh/resource-policy")
                                .asText())
                        .isEqualTo("keep"));
    }

    @Test
    void noDisruptionBudgetBlocksADrain() {
        assertThat(objects("PodDisruptionBudget")).isEmpty();
    }

    @Test
    void withListedNamespacesOnlyVolumesAreGrantedEverywhere() {
        assertThat(objects("ClusterRoleBinding", "namespaces={a,b}"))
                .extracting(Json::name)
                .containsExactly("flexcache-operator-volumes");
        assertThat(objects("RoleBinding", "namespaces={a,b}"))
                .extracting(Json::namespace)
                .containsExactlyInAnyOrder("a", "b", "flexcache-system");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "namespace=a|namespace",
                "logFormat=xml|logFormat",
                "replicas=2,leaderElection=false|needs leaderElection"
            })
    void wrongValuesAreRefused(String setting, String cause) {
        assertThatThrownBy(() -> Tools.chart(setting)).hasMessageContaining(cause);
    }

    @Test
    void monitoringIsOptional() {
        String[] all = {"monitoring.podMonitor=true", "monitoring.alerts=true", "monitoring.dashboard=true"};
        assertThat(Tools.chart()).doesNotContain("monitoring.coreos.com");
        assertThat(objects("PodMonitor", all)).hasSize(1);
        assertThat(objects("PrometheusRule", all).getFirst().findValuesAsText("alert"))
                .contains("FlexCacheDirtyDataAgeing", "FlexCacheDisconnected", "FlexCacheOriginFilling");
        assertThat(Json.parse(objects("ConfigMap", all)
                                .getFirst()
                                .at("/data/flexcache.json")
                                .asText())
                        .path("panels"))
                .isNotEmpty();
    }
}
