package io.flexcache.e2e.cluster;

import static io.flexcache.e2e.cluster.ImitatedSite.ORIGIN;
import static io.flexcache.e2e.cluster.ImitatedSite.VOLUME;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.node.Run;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The real operator, as it ships, with imitated nodes, for what depends on no behaviour of Kubernetes. Each test has a namespace of its own. */
class OperatorTest {
    @TempDir
    static Path folder;

    private static ImitatedSite site;
    private static LocalCluster cluster;

    @BeforeAll
    static void install() {
        site = new ImitatedSite(folder);
        cluster = site.cluster;
    }

    @AfterAll
    static void stop() {
        site.close();
    }

    private static void readyOrigin(String namespace, String spec) {
        site.create(ORIGIN, namespace, "o", spec);
        site.reaches(ORIGIN, namespace, "o", "Ready", "True");
    }

    private static void readyCache(String namespace, String spec) {
        site.create(VOLUME, namespace, "c", "origin: {name: o}, " + spec);
        readyOrigin(namespace, "");
        site.reaches(VOLUME, namespace, "c", "Ready", "True");
    }

    private static void patchOrigin(String namespace, String spec) {
        cluster.patch(ORIGIN, namespace, "o", "{\"spec\":" + spec + "}");
    }

    private static String uid(String kind, String namespace, String name) {
        return Json.uid(cluster.get(kind, namespace, name));
    }

    @Test
    void aLiveSettingRestartsNothingAndRegeneratesNoSecret() {
        readyOrigin("live", "");
        String pod = uid("Pod", "live", "o-origin-0");
        JsonNode token = cluster.get("Secret", "live", "o-origin");
        patchOrigin("live", "{\"globalFileLocking\":true,\"export\":{\"readOnly\":true}}");
        site.reaches(ORIGIN, "live", "o", "Ready", "True");

        JsonNode origin = cluster.get(ORIGIN, "live", "o");
        assertThat(origin.at("/status/observedGeneration").asInt()).isEqualTo(2);
        assertThat(origin.at("/status/conditions").findValuesAsText("observedGeneration"))
                .containsOnly("2");
        assertThat(cluster.get("ConfigMap", "live", "o-origin")
                        .at("/data/settings.json")
                        .asText())
                .contains("\"readOnly\":\"true\"");
        assertThat(uid("Pod", "live", "o-origin-0")).isEqualTo(pod);
        assertThat(cluster.get("Secret", "live", "o-origin")).isEqualTo(token);
    }

    private static Run flexcache(String namespace, Object... arguments) {
        return Run.flexcache(
                Stream.concat(Stream.of(arguments), Stream.of("--kubeconfig", cluster.kubeconfig(), "-n", namespace))
                        .toArray());
    }

    @Test
    void settingsAsTypedReachTheNodeAndTheStatus() {
        readyOrigin("typed", "export: {nfsLease: 2m30s}, qos: {maxBytesPerSecond: 1048576}, minReadAhead: 2mi");
        flexcache("typed", "set", "origin/o", "peeringLease=1 min", "requireAdminTls=on")
                .output();
        site.reaches(ORIGIN, "typed", "o", "Ready", "True");
        assertThat(cluster.get(ORIGIN, "typed", "o")
                        .at("/status/settings")
                        .toString()
                        .replace("\"", ""))
                .contains(
                        "nfsLease:150s",
                        "maxBytesPerSecond:1Mi",
                        "minReadAhead:2Mi",
                        "peeringLease:1m",
                        "requireAdminTls:true");
        var proxied = new CopyOnWriteArrayList<String>();
        site.onProxied = proxied::add;
        assertThat(flexcache("typed", "status", "origin/o", "--json").output()).contains("imitated");
        assertThat(proxied).last().isEqualTo("https:o-origin-0:7481");
    }

    @Test
    void quotaEditsAtOnceAllReachTheSpec() {
        readyOrigin("quotas", "");
        List<CompletableFuture<String>> edits = IntStream.range(1, 5)
                .mapToObj(user -> CompletableFuture.supplyAsync(
                        () -> flexcache("quotas", "quota", "o", "--user", user, "--files", 10)
                                .output(),
                        Thread::startVirtualThread))
                .toList();
        edits.forEach(CompletableFuture::join);
        assertThat(cluster.get(ORIGIN, "quotas", "o").at("/spec/quotas")).hasSize(edits.size());
    }

    @Test
    void whatIsTakenOutOfTheSpecIsTakenOutOfTheObjects() {
        readyOrigin(
                "removed",
                "pod: {nodeSelector: {disk: ssd}}, service: {annotations: {a: b}}, networkPolicy: {enabled: true, clientNetworks: [10.0.0.0/8]}");
        patchOrigin("removed", "{\"pod\":null,\"service\":null,\"networkPolicy\":null}");
        site.reaches(ORIGIN, "removed", "o", "Ready", "True");
        assertThat(cluster.get("Pod", "removed", "o-origin-0").at("/spec/nodeSelector"))
                .isEmpty();
        assertThat(cluster.get("Service", "removed", "o-origin")
                        .at("/metadata/annotations")
                        .has("a"))
                .isFalse();
        site.awaitGone("NetworkPolicy", "removed", "o-origin");
    }

    @Test
    void aCacheWaitsForItsOriginToExistAndToAllowItsNamespace() {
        site.create(VOLUME, "guest", "c", "origin: {name: o, namespace: host}");
        assertThat(site.reaches(VOLUME, "guest", "c", "Ready", "OriginNotFound"))
                .contains("\"o\"", "\"host\"");
        readyOrigin("host", "");
        assertThat(site.reaches(VOLUME, "guest", "c", "Ready", "NamespaceNotAllowed"))
                .contains("allowedNamespaces");
        assertThat(cluster.get("Secret", "guest", "c-cache-offer").isMissingNode())
                .isTrue();
        patchOrigin("host", "{\"peering\":{\"allowedNamespaces\":[\"guest\"]}}");
        site.reaches(VOLUME, "guest", "c", "Ready", "True");
    }

    @Test
    void offersSayWhatTheyLackAndWhenTheyExpire() {
        site.create(VOLUME, "offers", "far", "origin: {offerSecretName: copy}");
        readyOrigin("offers", "peering: {offers: [{name: paris}]}");
        assertThat(site.reaches(VOLUME, "offers", "far", "Ready", "OfferNotFound"))
                .contains("\"copy\"");
        site.reaches(ORIGIN, "offers", "o", "PeersInSync", "NoAddress");
        patchOrigin("offers", "{\"peering\":{\"advertisedAddress\":\"origin.example.com:7480\"}}");
        site.reaches(ORIGIN, "offers", "o", "PeersInSync", "True");
        cluster.patch(
                "Secret",
                "offers",
                "o-offer-paris",
                "{\"metadata\":{\"annotations\":{\"flexcache.io/expires\":\"2020-01-01T00:00:00Z\"}}}");
        assertThat(site.reaches(ORIGIN, "offers", "o", "PeersInSync", "OfferExpired"))
                .contains("Delete the Secret \"o-offer-paris\"");
        site.delete("Secret", "offers", "o-offer-paris");
        site.reaches(ORIGIN, "offers", "o", "PeersInSync", "True");
    }

    @Test
    void oneUnreadableResourceGetsAnEventAndStopsNoOther() {
        site.create(ORIGIN, "unreadable", "odd", "deletionPolicy: [from, the, future]");
        assertThat(site.reaches(ORIGIN, "unreadable", "odd", "Ready", "UnreadableSpec"))
                .contains("DeletionPolicy");
        readyOrigin("unreadable", "");
        assertThat(site.events("unreadable", "odd")).containsExactly("Warning UnreadableSpec");
        site.delete(ORIGIN, "unreadable", "odd");
        site.awaitGone(ORIGIN, "unreadable", "odd");
    }

    @Test
    void someoneElsesClaimOfTheSameNameIsNeverTouched() {
        cluster.create("taken", """
                apiVersion: v1
                kind: PersistentVolumeClaim
                metadata: {name: o}
                spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 1Gi}}}
                """);
        site.create(ORIGIN, "taken", "o", "deletionPolicy: Delete");
        site.reaches(ORIGIN, "taken", "o", "Ready", "NameTaken");
        site.delete(ORIGIN, "taken", "o");
        site.awaitGone(ORIGIN, "taken", "o");
        site.awaitGone("PersistentVolumeClaim", "taken", "o-origin-data");
        assertThat(cluster.get("PersistentVolumeClaim", "taken", "o")
                        .at("/status/phase")
                        .asText())
                .isEqualTo("Bound");
        assertThat(Json.isDeleted(cluster.get("PersistentVolumeClaim", "taken", "o")))
                .isFalse();
    }

    @Test
    void everyTroubleOfACacheIsAConditionAndAWarningButItStaysReady() {
        readyCache("trouble", "");
        site.nodes.cachesReport("""
                {"connected": false, "connection": {"code": "OriginUnreachable", "message": "No answer."}, "servingStale": true,
                 "writeback": {"code": "OriginTooOld", "message": "Upgrade it."}, "setAsideFiles": 3, "problem": "sync failed"}""");
        try {
            assertThat(site.reaches(VOLUME, "trouble", "c", "Healthy", "False")).contains("sync failed");
            assertThat(site.reaches(VOLUME, "trouble", "c", "FilesSetAside", "True"))
                    .contains("3 files", "salvage");
            site.reaches(VOLUME, "trouble", "c", "Ready", "True");
            site.until(
                    "the warnings",
                    () -> site.events("trouble", "c")
                            .containsAll(
                                    Stream.of("OriginUnreachable", "CutOff", "OriginTooOld", "Revoked", "DiskProblem")
                                            .map(reason -> "Warning " + reason)
                                            .toList()));
            site.delete(VOLUME, "trouble", "c");
            site.reaches(VOLUME, "trouble", "c", "Deleting", "FilesSetAside");
        } finally {
            site.nodes.cachesReport("{}");
        }
        site.awaitGone(VOLUME, "trouble", "c");
    }
}
