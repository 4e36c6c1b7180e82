package io.flexcache.e2e.kubernetes;

import static io.flexcache.e2e.kubernetes.harness.Site.ORIGIN;
import static io.flexcache.e2e.kubernetes.harness.Site.VOLUME;
import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.kubernetes.harness.App;
import io.flexcache.e2e.kubernetes.harness.Contents;
import io.flexcache.e2e.kubernetes.harness.Site;
import io.flexcache.e2e.nfs.NfsClient;
import java.nio.charset.StandardCharsets;

/** The origin "o" and the mounted cache "c", which has far more dirty than its WAN cap lets through in a test. */
final class Backlog {
    static final int BYTES = 24 << 20;

    private Backlog() {}

    static void origin(Site site) {
        site.create(ORIGIN, "o", "peering: {allowedNamespaces: ['*']}");
    }

    /** Gives a pod that has the cache mounted. The file "backlog" would take six minutes to flush. */
    static App dirtyCache(Site site, Site home) {
        site.create(
                VOLUME,
                "c",
                "origin: {name: o, namespace: %s}, isWritebackEnabled: true, maxWanBytesPerSecond: 64Ki"
                        .formatted(home.namespace));
        site.reaches(VOLUME, "c", "WritebackActive", "True");
        App app = App.running(
                site, "app", "c", "exec 3>/data/open; trap 'echo last >&3; exit' TERM; sleep 100000 3>&- & wait");
        try (NfsClient nfs = site.mount("c")) {
            nfs.write(nfs.create(nfs.root(), "backlog"), 0, Contents.of("backlog", BYTES));
        }
        assertThat(site.admin("c-cache").cacheStatus().dirtyBytes()).isGreaterThan(BYTES / 2);
        return app;
    }

    static void assertArrived(Site home, boolean withThePodsLastWrite) {
        assertThat(home.admin("o-origin").delegations(100)).isEmpty();
        try (NfsClient nfs = home.mount("o")) {
            assertThat(nfs.list(nfs.root())).contains("backlog", "open");
            assertThat(nfs.readAll(nfs.lookup("backlog"))).isEqualTo(Contents.of("backlog", BYTES));
            assertThat(nfs.readAll(nfs.lookup("open")))
                    .asString(StandardCharsets.UTF_8)
                    .isEqualTo(withThePodsLastWrite ? "last\n" : "");
        }
    }
}
