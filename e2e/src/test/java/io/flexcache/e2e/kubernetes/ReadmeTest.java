package io.flexcache.e2e.kubernetes;

import static io.flexcache.e2e.kubernetes.harness.Site.VOLUME;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.kubernetes.harness.Contents;
import io.flexcache.e2e.kubernetes.harness.Kubernetes;
import io.flexcache.e2e.kubernetes.harness.OnKubernetes;
import io.flexcache.e2e.kubernetes.harness.Operator;
import io.flexcache.e2e.kubernetes.harness.Site;
import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.parallel.Isolated;

/** A new user's first hour, in order: the README's commands as they stand there, and then a look around. */
@OnKubernetes
@Isolated
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ReadmeTest {
    private static Site site;
    private static Run pasted;

    @BeforeAll
    static void paste() throws IOException {
        site = Site.bare("readme");
        site.shell.kubectl("delete namespace " + Operator.NAMESPACE);
        String commands = Pattern.compile("(?s)```sh\n(.*?)```")
                .matcher(Files.readString(Checkout.file("README.md")))
                .results()
                .map(block -> block.group(1))
                .collect(Collectors.joining());
        assertThat(commands).contains("helm install", "--server-side");
        pasted = site.shell.run(commands);
        assertThat(pasted.status()).as(() -> pasted + site.describe()).isZero();
    }

    @AfterAll
    static void stop() {
        site.close();
    }

    private static List<String> columns(String kind) {
        return List.of(site.shell
                .kubectl("get " + kind)
                .lines()
                .findFirst()
                .orElseThrow()
                .split(" +"));
    }

    @Test
    @Order(1)
    void aPodWritesBackAndASecondReadsItAtAnotherCache() {
        assertThat(pasted.out()).endsWith("\nhello\n");
        assertThat(pasted.err()).doesNotContain("Warning");
        site.reaches(VOLUME, "projects-edge", "WritebackActive", "True");
        assertThat(site.shell.kubectl("exec deployment/writer -- grep /projects /proc/mounts"))
                .contains(
                        " nfs4 ",
                        site.get("Service", "projects-edge-cache")
                                        .at("/spec/clusterIP")
                                        .asText() + ":/vol");
        assertThat(site.shell.kubectl("exec deployment/reader -- grep /projects /proc/mounts"))
                .contains(site.get("Service", "projects-lab-cache")
                                .at("/spec/clusterIP")
                                .asText() + ":/vol");
        assertThat(site.events("projects-edge")).containsOnlyOnce("Normal OriginNotReady", "Normal Serving");
    }

    @Test
    @Order(1)
    void theNodesStartFromWhatTheirImageWasTrainedOn() {
        for (String pod : List.of("projects-origin-0", "projects-edge-cache-0")) {
            assertThat(site.shell.kubectl("exec %s -- cat /proc/1/maps".formatted(pod)))
                    .contains("/node.aot");
        }
    }

    @Test
    @Order(2)
    void theChartsNotesWaitForEveryKindAndKubectlShowsEachInOrder() {
        site.shell.kubectl("apply --server-side -f examples/prepopulate.yaml");
        site.create("FlexCacheSnapshot", "first", "origin: projects");
        site.shell
                .run(pasted.out()
                        .lines()
                        .filter(line -> line.contains("kubectl wait"))
                        .findFirst()
                        .orElseThrow())
                .output();

        assertThat(columns("fcv"))
                .containsExactly("NAME", "READY", "REASON", "CONNECTED", "MODE", "DIRTY", "CACHED", "PODS", "AGE");
        for (String kind : List.of("fco", "fcv", "fcp", "fcs")) {
            List<String> columns = columns(kind);
            assertThat(columns).startsWith("NAME", "READY", "REASON").endsWith("AGE");
            assertThat(site.shell.kubectl("get --no-headers " + kind).lines())
                    .as("no column is empty")
                    .allSatisfy(row -> assertThat(row.split(" {2,}")).hasSameSizeAs(columns));
        }
        assertThat(site.shell.kubectl("explain fcv")).contains("A cache of one origin.");
    }

    @Test
    @Order(3)
    void kubectlFlexcacheReachesTheNodesAndChangesTheResources() {
        assertThat(site.flexcache("status", "origin/projects").output())
                .contains(site.namespace + "/projects-edge", site.namespace + "/projects-lab");
        assertThat(site.shell.kubectl("__complete flexcache status projects-e")).startsWith("projects-edge\n");

        site.flexcache("set", "projects-lab", "writeback=true").output();
        site.reaches(VOLUME, "projects-lab", "WritebackActive", "True");
        Contents.write(site, "projects-lab", "back");
        JsonNode flushed =
                Json.parse(site.flexcache("flush", "projects-lab", "--json").output());
        assertThat(flushed.path("isWritebackEnabled").asBoolean()).isTrue();
        assertThat(flushed.path("dirtyBytes").asLong(-1)).isZero();
    }

    /** Files go on crossing between the sites while the operator is away, and its return restarts no node. */
    private static void assertUnnoticed(Runnable leave, Runnable comeBack, int mark) {
        Supplier<String> pods = () -> site.shell.kubectl("get pods -o jsonpath={..uid}{..restartCount}");
        String before = pods.get();
        leave.run();
        site.shell.kubectl("exec deployment/writer -- sh -c 'echo alone >/projects/%d'".formatted(mark));
        assertThat(site.shell.kubectl("exec deployment/reader -- cat /projects/" + mark))
                .isEqualTo("alone\n");

        comeBack.run();
        site.change(VOLUME, "projects-edge", "{'qos': {'maxOperationsPerSecond': %d}}".formatted(mark));
        assertThat(pods.get()).isEqualTo(before);
    }

    @Test
    @Order(4)
    void theOperatorRestartsUnnoticed() {
        Operator operator = Kubernetes.shared().operator;
        assertUnnoticed(() -> operator.scale(0), () -> operator.scale(1), 10_000);
    }

    @Test
    @Order(5)
    void theChartIsUninstalledAndInstalledAgainUnnoticed() {
        assertUnnoticed(
                () -> site.shell
                        .run("helm uninstall flexcache -n flexcache-system --wait")
                        .output(),
                () -> site.shell
                        .run("helm install flexcache helm/flexcache -n flexcache-system --wait")
                        .output(),
                20_000);
    }

    @Test
    @Order(6)
    void deletingItAllAtOnceLeavesOnlyTheOriginsDisk() {
        site.shell.kubectl("delete deployments,flexcache --all --timeout=3m");
        site.until(
                "only the origin's disk is left",
                () -> site.shell
                        .kubectl("get statefulsets,pods,services,secrets,pvc -o name")
                        .equals("persistentvolumeclaim/projects-origin-data\n"));
        site.until(
                "only its volume is left",
                () -> site.list("PersistentVolume").stream()
                                .filter(volume -> volume.at("/spec/claimRef/namespace")
                                        .asText()
                                        .equals(site.namespace))
                                .count()
                        == 1);
        assertThat(site.shell.kubectl("get configmaps -o name")).isEqualTo("configmap/kube-root-ca.crt\n");
    }
}
