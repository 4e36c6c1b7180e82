package io.flexcache.e2e.kubernetes;

import static io.flexcache.e2e.kubernetes.harness.Site.ORIGIN;
import static io.flexcache.e2e.kubernetes.harness.Site.VOLUME;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.kubernetes.harness.Alongside;
import io.flexcache.e2e.kubernetes.harness.App;
import io.flexcache.e2e.kubernetes.harness.Contents;
import io.flexcache.e2e.kubernetes.harness.OnKubernetes;
import io.flexcache.e2e.kubernetes.harness.Site;
import io.flexcache.e2e.kubernetes.harness.Wan;
import io.flexcache.e2e.nfs.NfsClient;

/** Whatever is deleted, data is lost only by the annotation. */
@OnKubernetes
class DeletionTest {
    private static void origin(Site site) {
        site.create(ORIGIN, "o", "peering: {allowedNamespaces: ['*']}");
        site.reaches(ORIGIN, "o", "Ready", "True");
    }

    /** The short grace period is how soon Kubernetes looks at a deleted namespace again. */
    private static void cache(Site site, Site home, Wan wan) {
        site.create(
                VOLUME,
                "c",
                "origin: {name: o, namespace: %s, address: '%s'}, isWritebackEnabled: true, pod: {terminationGracePeriodSeconds: 30, %s}"
                        .formatted(home.namespace, wan.address(), Site.SMALL));
        site.reaches(VOLUME, "c", "Ready", "True");
    }

    private static Wan writeBackCache(Site site, Site home) {
        origin(home);
        Wan wan = home.wanTo("o");
        cache(site, home, wan);
        site.reaches(VOLUME, "c", "WritebackActive", "True");
        return wan;
    }

    @Alongside
    void aDeletionWaitsForConsumersAndForDirtyDataUnderAnyCascade() {
        try (Site site = Site.open("unsafe")) {
            Wan wan = writeBackCache(site, site);
            App app = App.on(site, "app", "c");
            Contents.strand(site, "c", wan, "last");
            // The kubelet looks at the volume's root before it unmounts, which waits once the lease has lapsed.
            site.change(VOLUME, "c", "{'whenDisconnected': 'ServeCached'}");
            site.reaches(VOLUME, "c", "ServingStale", "True");
            site.shell.kubectl("delete fcv/c fco/o --cascade=foreground --wait=false");
            assertThat(site.reaches(ORIGIN, "o", "Deleting", "HasCaches")).contains(site.namespace + "/c");
            assertThat(site.reaches(VOLUME, "c", "Deleting", "InUse")).contains("the pods app");

            app.delete();
            assertThat(site.reaches(VOLUME, "c", "Deleting", "DirtyData"))
                    .containsPattern("Cannot delete: \\d+ KiB in \\d+ changes have not reached origin \"o\"")
                    .contains("flexcache.io/discard-dirty-data=true");
            assertThat(Json.isReady(site.get("Pod", "c-cache-0"))).isTrue();
            assertThat(site.get("Service", "c-cache").isMissingNode()).isFalse();

            wan.restore();
            site.awaitGone(VOLUME, "c");
            site.awaitGone(ORIGIN, "o");
            origin(site);
            Contents.assertHolds(site, "o", "last", "last'");
        }
    }

    @Alongside
    void dirtyDataOutlivesItsNamespaceAndANewResourceFlushesIt() {
        try (Site home = Site.open("owning")) {
            Wan wan;
            try (Site team = home.neighbour("team")) {
                wan = writeBackCache(team, home);
                Contents.strand(team, "c", wan, "file");
                team.delete("Namespace", team.namespace);
                team.awaitGone("Namespace", team.namespace);
            }
            try (Site team = home.neighbour("team")) {
                cache(team, home, wan);
                assertThat(team.get(VOLUME, "c").at("/status/dirtyBytes").asLong())
                        .isPositive();
                wan.restore();
                Contents.assertHolds(home, "o", "file", "file'");
            }
        }
    }

    @Alongside
    void aForcedDeletionFreesTheOriginWhoseDataANewResourceThenAdopts() {
        try (Site site = Site.open("forced")) {
            Contents.strand(site, "c", writeBackCache(site, site), "file");
            site.delete(VOLUME, "c");
            site.reaches(VOLUME, "c", "Deleting", "DirtyData");
            String volume = Json.name(site.volumeOf("c-cache-data"));

            site.shell.kubectl("annotate fcv c flexcache.io/discard-dirty-data=true");
            site.awaitGone(VOLUME, "c");
            site.awaitGone("PersistentVolume", volume);
            Contents.write(site, "o", "kept");

            site.delete(ORIGIN, "o");
            site.awaitGone(ORIGIN, "o");
            origin(site);
            Contents.assertHolds(site, "o", "kept", "kept");
            try (NfsClient nfs = site.mount("o")) {
                assertThat(nfs.list(nfs.root()).contains("file") ? nfs.readAll(nfs.lookup("file")) : new byte[0])
                        .isNotEqualTo(Contents.of("file'"));
            }
        }
    }

    @Alongside
    void aCacheWhoseDiskIsLostIsReplaced() {
        try (Site site = Site.open("lost")) {
            writeBackCache(site, site);
            Contents.write(site, "o", "file");
            JsonNode oldId = site.get(VOLUME, "c").at("/status/cacheId");
            site.shell.kubectl("delete --wait=false pv/%s pvc/c-cache-data pod/c-cache-0"
                    .formatted(Json.name(site.volumeOf("c-cache-data"))));
            site.until(
                    "a new cache has enrolled",
                    () -> !site.get(VOLUME, "c").at("/status/cacheId").equals(oldId));
            Contents.assertHolds(site, "c", "file", "file");
        }
    }
}
