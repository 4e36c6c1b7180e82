package io.flexcache.e2e.kubernetes;

import static io.flexcache.e2e.kubernetes.harness.Site.ORIGIN;
import static io.flexcache.e2e.kubernetes.harness.Site.VOLUME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.kubernetes.harness.Alongside;
import io.flexcache.e2e.kubernetes.harness.Contents;
import io.flexcache.e2e.kubernetes.harness.Kubernetes;
import io.flexcache.e2e.kubernetes.harness.OnKubernetes;
import io.flexcache.e2e.kubernetes.harness.Operator;
import io.flexcache.e2e.kubernetes.harness.Site;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The objects that the operator keeps, against the real API server's defaults and the real volume controllers. */
@OnKubernetes
class ObjectsTest {
    private static final String CLAIM = "PersistentVolumeClaim";

    private static void ready(Site site, String name, String spec) {
        site.create(ORIGIN, name, spec);
        site.reaches(ORIGIN, name, "Ready", "True");
    }

    /** The server respells the quantities and drops the empty value, and neither is a difference. */
    @Test
    void settledResourcesCauseNoWrites() {
        try (Site site = Site.open("settled")) {
            assumeThat(Kubernetes.shared().audit(site.namespace))
                    .as("AUDIT_LOG")
                    .isPresent();
            site.create(ORIGIN, "o", "quotas: [{user: 1, files: 10}]");
            site.create(VOLUME, "c", """
                    origin: {name: o}, isWritebackEnabled: true, networkPolicy: {enabled: true, clientNetworks: [10.0.0.0/8]},
                      pod: {resources: {requests: {cpu: '0.02', memory: 1024Mi}}, annotations: {empty: ""}, tolerations: [{key: k, operator: Exists}]}""");
            site.create("FlexCacheSnapshot", "s", "origin: o");
            site.create("FlexCachePrepopulate", "p", "volume: c, paths: [/]");
            site.shell.kubectl("wait --for=condition=Ready flexcache --all --timeout=3m");
            assertThat(site.get("StatefulSet", "c-cache")
                            .at("/spec/template/spec/containers/0/resources/requests/memory")
                            .asText())
                    .isEqualTo("1Gi");

            // The figures' last change is written within their period of 30 s, so a longer quiet is a settled one.
            List<JsonNode> settling = writes(site);
            assertThat(settling).as("the audit log shows the operator's writes").isNotEmpty();
            site.until("a period passes without a write", () -> {
                String last = writes(site).getLast().path("stageTimestamp").asText();
                return Instant.parse(last).plusSeconds(36).isBefore(Instant.now());
            });
            List<JsonNode> settled = writes(site);
            assertThat(settled.size() - settling.size()).as("writes of figures").isLessThanOrEqualTo(8);

            Operator operator = Kubernetes.shared().operator;
            for (int touch = 0; touch < 10; touch++) {
                double before = operator.reconciles();
                site.shell.kubectl("annotate --overwrite flexcache --all touched=" + touch);
                site.until("both nodes are reconciled", () -> operator.reconciles() >= before + 2);
            }
            assertThat(writes(site)).isEqualTo(settled);
        }
    }

    /** Its volumes have no namespace, and are named after the resources' uids. */
    private static List<JsonNode> writes(Site site) {
        return Stream.of(site.namespace, site.uid(ORIGIN, "o"), site.uid(VOLUME, "c"))
                .flatMap(text -> Kubernetes.shared().audit(text).orElseThrow().stream())
                .filter(request -> !Set.of("get", "list", "watch")
                        .contains(request.path("verb").asText()))
                .sorted(Comparator.comparing(
                        request -> request.path("stageTimestamp").asText()))
                .toList();
    }

    @Alongside
    void aDeletedServiceOrClaimComesBackAtTheAddressThatMountsUse() {
        try (Site site = Site.open("address")) {
            ready(site, "o", "");
            JsonNode export = site.volumeOf("o").at("/spec/nfs");
            Contents.write(site, "o", "file");
            Map.of("Service", "o-origin", CLAIM, "o").forEach((kind, name) -> {
                String old = site.uid(kind, name);
                site.delete(kind, name);
                site.until("it is made again", () -> !Set.of("", old).contains(site.uid(kind, name)));
            });
            assertThat(site.get("Service", "o-origin").at("/spec/clusterIP")).isEqualTo(export.path("server"));
            assertThat(site.volumeOf("o").at("/spec/nfs")).isEqualTo(export);
            Contents.assertHolds(site, "o", "file", "file");
        }
    }

    @Alongside
    void aClaimThatCannotGrowIsNamedAndTheNodeServesOn() {
        try (Site site = Site.open("fixed")) {
            site.shell.kubectl("create quota disk --hard=requests.storage=2Gi");
            ready(site, "o", "storage: {size: 1Gi}");
            String pod = site.uid("Pod", "o-origin-0");
            site.patch(ORIGIN, "o", "{'spec': {'storage': {'size': '3Gi'}}}");
            assertThat(site.reaches(ORIGIN, "o", "Applied", "CannotGrow"))
                    .contains("forbidden", "allowVolumeExpansion");
            site.reaches(ORIGIN, "o", "Ready", "True");
            assertThat(site.uid("Pod", "o-origin-0")).isEqualTo(pod);
            assertThat(site.admin("o-origin").originStatus().totalBytes()).isLessThanOrEqualTo(1L << 30);
        }
    }

    @Alongside
    void aResourceMadeAgainAtOnceDoesNotBringBackTheDiskThatWasGivenUp() {
        try (Site site = Site.open("again")) {
            ready(site, "o", "deletionPolicy: Delete");
            String volume = Json.name(site.volumeOf("o-origin-data"));
            site.patch(CLAIM, "o-origin-data", "{'metadata': {'finalizers': ['example.com/slow']}}");
            site.delete(ORIGIN, "o");
            site.awaitGone(ORIGIN, "o");
            site.create(ORIGIN, "o", "");
            site.reaches(ORIGIN, "o", "Applied", "ClaimDeleted");

            site.awaitGone("Pod", "o-origin-0");
            site.patch(CLAIM, "o-origin-data", "{'metadata': {'finalizers': null}}");
            site.reaches(ORIGIN, "o", "Ready", "True");
            site.awaitGone("PersistentVolume", volume);
        }
    }

    @Alongside
    void aRetainedVolumeIsAdoptedUnderAnotherNameButNotByAnotherNamespace() {
        try (Site owner = Site.open("owner");
                Site stranger = owner.neighbour("stranger")) {
            ready(owner, "o", "");
            Contents.write(owner, "o", "file");
            String storage =
                    "storage: {size: 256Mi, volumeName: %s}".formatted(Json.name(owner.volumeOf("o-origin-data")));
            owner.shell.kubectl("delete fco/o pvc/o-origin-data --timeout=2m");

            stranger.create(ORIGIN, "o", storage);
            stranger.reaches(ORIGIN, "o", "Ready", "VolumeNotFree");
            ready(owner, "renamed", storage);
            Contents.assertHolds(owner, "renamed", "file", "file");
        }
    }
}
