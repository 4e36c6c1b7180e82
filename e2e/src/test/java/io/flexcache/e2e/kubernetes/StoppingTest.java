package io.flexcache.e2e.kubernetes;

import static io.flexcache.e2e.kubernetes.harness.Site.ORIGIN;
import static io.flexcache.e2e.kubernetes.harness.Site.VOLUME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;

import io.flexcache.e2e.kubernetes.harness.Alongside;
import io.flexcache.e2e.kubernetes.harness.App;
import io.flexcache.e2e.kubernetes.harness.Contents;
import io.flexcache.e2e.kubernetes.harness.Kubernetes;
import io.flexcache.e2e.kubernetes.harness.OnKubernetes;
import io.flexcache.e2e.kubernetes.harness.Site;
import io.flexcache.e2e.kubernetes.harness.Wan;
import io.flexcache.e2e.nfs.NfsClient;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** A node whose pod is taken away flushes, gives back its delegations, and outstays the pods that leave with it. */
@OnKubernetes
class StoppingTest {
    private static final int BACKLOG_BYTES = 24 << 20;

    private static void origin(Site site) {
        site.create(ORIGIN, "o", "peering: {allowedNamespaces: ['*']}");
    }

    /** Gives a pod that has the cache mounted. The file "backlog" would take six minutes to flush. */
    private static App dirtyCache(Site site, Site home) {
        site.create(
                VOLUME,
                "c",
                "origin: {name: o, namespace: %s}, isWritebackEnabled: true, maxWanBytesPerSecond: 64Ki"
                        .formatted(home.namespace));
        site.reaches(VOLUME, "c", "WritebackActive", "True");
        App app = App.running(
                site, "app", "c", "exec 3>/data/open; trap 'echo last >&3; exit' TERM; sleep 100000 3>&- & wait");
        try (NfsClient nfs = site.mount("c")) {
            nfs.write(nfs.create(nfs.root(), "backlog"), 0, Contents.of("backlog", BACKLOG_BYTES));
        }
        assertThat(site.admin("c-cache").cacheStatus().dirtyBytes()).isGreaterThan(BACKLOG_BYTES / 2);
        return app;
    }

    private static void assertArrived(Site home, boolean withThePodsLastWrite) {
        assertThat(home.admin("o-origin").delegations(100)).isEmpty();
        try (NfsClient nfs = home.mount("o")) {
            assertThat(nfs.list(nfs.root())).contains("backlog", "open");
            assertThat(nfs.readAll(nfs.lookup("backlog"))).isEqualTo(Contents.of("backlog", BACKLOG_BYTES));
            assertThat(nfs.readAll(nfs.lookup("open")))
                    .asString(StandardCharsets.UTF_8)
                    .isEqualTo(withThePodsLastWrite ? "last\n" : "");
        }
    }

    @Alongside
    void aNamespaceWithAMountedDirtyCacheGoesAndItsDataArrives() {
        try (Site home = Site.open("staying");
                Site team = home.neighbour("leaving")) {
            origin(home);
            dirtyCache(team, home);
            team.delete("Namespace", team.namespace);
            team.reaches(VOLUME, "c", "Ready", "NamespaceDeleted");
            team.awaitGone("Namespace", team.namespace);
            assertArrived(home, true);
            home.reaches(ORIGIN, "o", "WaitingForCache", "False");
        }
    }

    @Alongside
    void anOriginOutstaysTheCacheThatIsDeletedWithIt() {
        try (Site site = Site.open("together")) {
            origin(site);
            dirtyCache(site, site);
            site.delete("Namespace", site.namespace);
            site.awaitGone("Namespace", site.namespace);
        }
        try (Site site = Site.open("together")) {
            origin(site);
            site.reaches(ORIGIN, "o", "Ready", "True");
            assertArrived(site, true);
        }
    }

    @Alongside
    void whileACacheIsDownItsFiguresAreUnknownAndItsOriginSaysWhoWaits() {
        try (Site site = Site.open("waiting")) {
            origin(site);
            Wan wan = site.wanTo("o");
            site.create(
                    VOLUME, "c", "origin: {name: o, address: '%s'}, isWritebackEnabled: true".formatted(wan.address()));
            site.reaches(VOLUME, "c", "WritebackActive", "True");
            Contents.strand(site, "c", wan, "file");
            site.reaches(VOLUME, "c", "Connected", "False");
            assertThat(site.get(VOLUME, "c").path("status").has("roundTripMillis"))
                    .isFalse();

            site.patch(VOLUME, "c", "{'spec': {'pod': {'nodeSelector': {'zone': 'nope'}}}}");
            site.reaches(VOLUME, "c", "Ready", "Unschedulable");
            assertThat(site.shell.kubectl("get fcv c --no-headers"))
                    .containsPattern("Unknown +Unknown +unknown +unknown");
            assertThat(site.get(VOLUME, "c").path("status").has("dirtyBytes")).isFalse();

            var read = CompletableFuture.runAsync(
                    () -> Contents.assertHolds(site, "o", "file", "file'"), Thread::startVirtualThread);
            assertThat(site.reaches(ORIGIN, "o", "WaitingForCache", "CacheUnreachable"))
                    .contains(site.namespace + "/c");
            wan.restore();
            site.patch(VOLUME, "c", "{'spec': {'pod': {'nodeSelector': null}}}");
            assertThat(read).succeedsWithin(Site.PATIENCE);
            site.reaches(ORIGIN, "o", "WaitingForCache", "False");
            assertThat(site.events("o")).contains("Warning CacheUnreachable");
        }
    }

    /** Each drain is given half of the grace period, so one that waited it out fails. */
    @Test
    void aDrainIsQuickWhetherTheMountedPodStaysOrGoesToo() {
        assumeThat(Kubernetes.shared().isDisposable())
                .as("the cluster's nodes may be cordoned")
                .isTrue();
        try (Site site = Site.open("drain")) {
            origin(site);
            App app = dirtyCache(site, site);
            site.shell.kubectl("label pod c-cache-0 drained=yes");
            drain(site, () -> {
                assertThat(site.reaches(VOLUME, "c", "Ready", "Unschedulable")).contains("were unschedulable");
                assertArrived(site, false);
            });
            site.reaches(VOLUME, "c", "Ready", "True");
            assertThat(app.run("wc -c </data/backlog").output()).isEqualTo(BACKLOG_BYTES + "\n");

            site.shell.kubectl("label pod c-cache-0 app drained=yes");
            drain(site, () -> assertArrived(site, true));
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
