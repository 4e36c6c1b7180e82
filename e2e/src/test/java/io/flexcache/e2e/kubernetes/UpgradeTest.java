package io.flexcache.e2e.kubernetes;

import static io.flexcache.e2e.kubernetes.harness.Site.ORIGIN;
import static io.flexcache.e2e.kubernetes.harness.Site.VOLUME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.kubernetes.harness.App;
import io.flexcache.e2e.kubernetes.harness.Contents;
import io.flexcache.e2e.kubernetes.harness.OnKubernetes;
import io.flexcache.e2e.kubernetes.harness.Site;
import io.flexcache.e2e.kubernetes.harness.Wan;
import io.flexcache.e2e.nfs.NfsClient;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;

/** From the released chart and images to this checkout's. */
@OnKubernetes
@Isolated
class UpgradeTest {
    private static boolean runs(Site site, String node, String image) {
        JsonNode pod = site.get("Pod", node + "-0");
        return Json.isReady(pod)
                && !Json.isDeleted(pod)
                && pod.at("/spec/containers/0/image").asText().equals(image);
    }

    @Test
    void dirtyDataAndAMountedPodOutlastTheUpgrade() {
        try (Site site = Site.bare("upgrade")) {
            // Server-side apply refuses the released CRDs, so this is how that release was installed.
            site.shell
                    .run(
                            "helm install flexcache target/released/helm/flexcache -n flexcache-system --server-side=false --set image.tag=released --wait")
                    .output();
            Wan wan = site.wanTo("o");
            site.create(ORIGIN, "o", "");
            site.create(
                    VOLUME, "c", "origin: {name: o, address: '%s'}, isWritebackEnabled: true".formatted(wan.address()));
            site.create(
                    VOLUME,
                    "pinned",
                    "origin: {name: o}, pod: {image: 'flexcache-node:released', %s}".formatted(Site.SMALL));
            site.create("FlexCachePrepopulate", "warm", "volume: c, paths: [/]");
            site.reaches("FlexCachePrepopulate", "warm", "Complete", "True");
            site.reaches(VOLUME, "c", "WritebackActive", "True");
            site.reaches(VOLUME, "pinned", "Ready", "True");
            App app = App.on(site, "app", "c");
            app.run("echo one | dd of=/data/log conv=fsync").output();
            Contents.strand(site, "c", wan, "dirty");
            site.reaches(VOLUME, "c", "Connected", "OriginUnreachable");

            site.shell
                    .run("helm upgrade flexcache helm/flexcache -n flexcache-system --reset-values --wait")
                    .output();
            site.until(
                    "both nodes run the new image",
                    () -> runs(site, "o-origin", Site.NODE_IMAGE) && runs(site, "c-cache", Site.NODE_IMAGE));
            assertThat(site.admin("c-cache").cacheStatus().dirtyBytes()).isPositive();

            wan.restore();
            app.run("echo two | dd of=/data/log conv=fsync,notrunc oflag=append")
                    .output();
            site.shell.kubectl("wait --for=condition=Ready flexcache --all --timeout=3m");
            Contents.assertHolds(site, "pinned", "dirty", "dirty'");
            try (NfsClient nfs = site.mount("pinned")) {
                assertThat(nfs.readAll(nfs.lookup("log")))
                        .asString(StandardCharsets.UTF_8)
                        .isEqualTo("one\ntwo\n");
            }
            assertAReleasedNodeGrowsByOneRestart(site);
            app.delete();
        }
    }

    private static void assertAReleasedNodeGrowsByOneRestart(Site site) {
        assumeThat(site.canGrow())
                .as("the default storage class allows expansion")
                .isTrue();
        String pod = site.uid("Pod", "pinned-cache-0");
        long before = site.admin("pinned-cache").cacheStatus().totalBytes();
        site.change(VOLUME, "pinned", "{'storage': {'size': '1Gi'}}");
        site.until(
                "it has restarted",
                () -> runs(site, "pinned-cache", "flexcache-node:released")
                        && !site.uid("Pod", "pinned-cache-0").equals(pod));
        String restarted = site.uid("Pod", "pinned-cache-0");
        assertThat(site.admin("pinned-cache").cacheStatus().totalBytes()).isGreaterThan(2 * before);
        site.change(VOLUME, "pinned", "{'whenDisconnected': 'ServeCached'}");
        site.reaches(VOLUME, "pinned", "Ready", "True");
        assertThat(site.uid("Pod", "pinned-cache-0")).isEqualTo(restarted);
    }
}
