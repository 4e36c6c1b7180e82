package io.flexcache.e2e.cluster;

import static io.flexcache.e2e.cluster.Site.ORIGIN;
import static io.flexcache.e2e.cluster.Site.VOLUME;
import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.nfs.NfsClient;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The real operator and real nodes: whatever is deleted, data is lost only by the annotation. */
@Tag("cluster")
class DeletionTest {
    @TempDir
    static Path folder;

    private static Site site;
    private static LocalCluster cluster;

    @BeforeAll
    static void install() {
        site = new Site(folder).installed();
        cluster = site.cluster;
    }

    @AfterAll
    static void stop() {
        site.close();
    }

    private static void origin(String namespace) {
        site.create(ORIGIN, namespace, "o", "peering: {allowedNamespaces: ['*']}");
        site.reaches(ORIGIN, namespace, "o", "Ready", "True");
    }

    private static void cache(String namespace, String originNamespace) {
        site.create(
                VOLUME,
                namespace,
                "c",
                "origin: {name: o, namespace: %s}, isWritebackEnabled: true".formatted(originNamespace));
        site.reaches(VOLUME, namespace, "c", "Ready", "True");
    }

    private static Link dirtyCache(String namespace, String originNamespace) {
        origin(originNamespace);
        cache(namespace, originNamespace);
        site.reaches(VOLUME, namespace, "c", "WritebackActive", "True");
        Link link = cluster.link(originNamespace, "o-peering");
        Contents.strand(cluster.export(namespace, "c"), link, "file");
        return link;
    }

    private static void deleteNamespaces(String... namespaces) {
        Stream.of(namespaces).forEach(namespace -> site.delete("Namespace", "", namespace));
        Stream.of(namespaces).forEach(namespace -> site.awaitGone("Namespace", "", namespace));
    }

    @Test
    void dirtyDataOutlivesItsNamespaceAndANewResourceFlushesIt() {
        Link link = dirtyCache("team", "home");
        deleteNamespaces("team");

        cache("team", "home");
        assertThat(cluster.get(VOLUME, "team", "c").at("/status/dirtyBytes").asLong())
                .isPositive();
        link.restore();
        Contents.assertHolds(cluster.export("home", "o"), "file", "file'");
        deleteNamespaces("team", "home");
    }

    @Test
    void aForcedDeletionFreesTheOriginWhoseDataANewResourceThenAdopts() {
        dirtyCache("forced", "forced");
        site.delete(VOLUME, "forced", "c");
        site.reaches(VOLUME, "forced", "c", "Deleting", "DirtyData");
        String volume = cluster.get("PersistentVolumeClaim", "forced", "c-cache-data")
                .at("/spec/volumeName")
                .asText();
        site.force(VOLUME, "forced", "c");
        site.awaitGone(VOLUME, "forced", "c");
        site.awaitGone("PersistentVolume", "", volume);

        Contents.write(cluster.export("forced", "o"), "kept");
        site.delete(ORIGIN, "forced", "o");
        site.awaitGone(ORIGIN, "forced", "o");
        origin("forced");
        Contents.assertHolds(cluster.export("forced", "o"), "kept", "kept");
        try (NfsClient nfs = cluster.export("forced", "o").mount()) {
            assertThat(nfs.readAll(nfs.lookup("file"))).isNotEqualTo(Contents.of("file'"));
        }
        deleteNamespaces("forced");
    }

    @Test
    void aCacheWhoseDiskIsLostIsReplaced() {
        origin("lost");
        cache("lost", "lost");
        Contents.write(cluster.export("lost", "o"), "file");
        String oldId = cluster.get(VOLUME, "lost", "c").at("/status/cacheId").asText();

        site.delete(
                "PersistentVolume",
                "",
                cluster.get("PersistentVolumeClaim", "lost", "c-cache-data")
                        .at("/spec/volumeName")
                        .asText());
        site.delete("PersistentVolumeClaim", "lost", "c-cache-data");
        site.delete("Pod", "lost", "c-cache-0");
        site.until(
                "a new cache has enrolled",
                () -> !cluster.get(VOLUME, "lost", "c")
                        .at("/status/cacheId")
                        .asText()
                        .equals(oldId));
        Contents.assertHolds(cluster.export("lost", "c"), "file", "file");
        deleteNamespaces("lost");
    }
}
