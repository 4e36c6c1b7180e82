package io.flexcache.e2e.kubernetes;

import static io.flexcache.e2e.kubernetes.harness.Site.VOLUME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;

import io.flexcache.e2e.kubernetes.harness.App;
import io.flexcache.e2e.kubernetes.harness.Kubernetes;
import io.flexcache.e2e.kubernetes.harness.OnKubernetes;
import io.flexcache.e2e.kubernetes.harness.Site;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;

/** kubectl drain, which cordons the machines and so runs alone. */
@OnKubernetes
@Isolated
class DrainTest {
    /** Each drain is given half of the grace period, so one that waited it out fails. */
    @Test
    void aDrainIsQuickWhetherTheMountedPodStaysOrGoesToo() {
        assumeThat(Kubernetes.shared().isDisposable())
                .as("the cluster's nodes may be cordoned")
                .isTrue();
        try (Site site = Site.open("drain")) {
            Backlog.origin(site);
            App app = Backlog.dirtyCache(site, site);
            site.shell.kubectl("label pod c-cache-0 drained=yes");
            drain(site, () -> {
                assertThat(site.reaches(VOLUME, "c", "Ready", "Unschedulable")).contains("were unschedulable");
                Backlog.assertArrived(site, false);
            });
            site.reaches(VOLUME, "c", "Ready", "True");
            assertThat(app.run("wc -c </data/backlog").output()).isEqualTo(Backlog.BYTES + "\n");

            site.shell.kubectl("label pod c-cache-0 app drained=yes");
            drain(site, () -> Backlog.assertArrived(site, true));
        }
    }

    /** Drains every machine at once, of the marked pods only, since the operator and the gateway have nowhere to go. */
    private static void drain(Site site, Runnable whileCordoned) {
        try {
            site.shell
                    .run(
                            "kubectl get nodes -o name | xargs -P0 -n1 kubectl drain --pod-selector=drained=yes --force --delete-emptydir-data --timeout=60s")
                    .output();
            whileCordoned.run();
        } finally {
            site.shell.run("kubectl get nodes -o name | xargs kubectl uncordon").output();
        }
    }
}
