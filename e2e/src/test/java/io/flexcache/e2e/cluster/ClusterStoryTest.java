package io.flexcache.e2e.cluster;

import static io.flexcache.e2e.cluster.Site.ORIGIN;
import static io.flexcache.e2e.cluster.Site.VOLUME;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flexcache.e2e.cluster.api.ApiKind;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.cluster.pod.Image;
import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A platform team's day, with the real kubectl, the chart as Helm renders it, the real operator and real nodes. */
@Tag("cluster")
class ClusterStoryTest {
    private static final String NS = "default";
    private static final String EDGE = "projects-edge";

    @TempDir
    Path folder;

    private Site site;
    private LocalCluster cluster;
    private Tools home;
    private Link wan;

    @Test
    void fromInstallToCleanDeletionNothingIsLostAndTheChartsRbacSuffices() throws IOException {
        try (Site started = new Site(folder.resolve("home"))) {
            site = started;
            cluster = site.cluster;
            home = new Tools(cluster.kubeconfig());
            installAndApply();
            writeAndToggle();
            grow();
            restartTheOperator();
            upgradeWithDirtyData();
            peerWithAnotherCluster();
            validateEveryObject();
            deleteWhileItIsNotSafe();
            deleteTheRest();
        }
    }

    private String podUid(String name) {
        return Json.uid(cluster.get("Pod", NS, name));
    }

    private void installAndApply() {
        home.install();
        home.kubectl("apply --validate=false -f examples/origin.yaml -f examples/caches.yaml");
        home.awaitCondition("Ready", "flexcache --all");
        home.awaitCondition("Connected", "fcv --all");
        wan = cluster.link(NS, "projects-peering");
        assertThat(home.kubectl("get pvc projects-edge -o jsonpath={.spec.accessModes[0]}"))
                .isEqualTo("ReadWriteMany");
    }

    private void writeAndToggle() {
        String pod = podUid(EDGE + "-cache-0");
        Contents.write(cluster.export(NS, EDGE), "around");
        home.kubectl("flexcache set projects-edge writeback=true");
        home.awaitCondition("WritebackActive", "fcv/" + EDGE);
        assertThat(podUid(EDGE + "-cache-0")).isEqualTo(pod);

        Contents.write(cluster.export(NS, EDGE), "back");
        JsonNode flushed = Json.parse(home.kubectl("flexcache flush projects-edge --json"));
        assertThat(flushed.path("isWritebackEnabled").asBoolean()).isTrue();
        assertThat(flushed.path("dirtyBytes").asLong(-1)).isZero();
        assertThat(home.kubectl("flexcache status origin/projects"))
                .contains("default/projects-edge", "default/projects-lab");
        assertThat(home.kubectl("__complete flexcache status projects-e")).startsWith("projects-edge\n");
        Contents.assertHolds(cluster.export(NS, "projects-lab"), "around", "around");
        Contents.assertHolds(cluster.export(NS, "projects-lab"), "back", "back");
    }

    private void grow() {
        home.kubectl("patch fcv projects-lab --type merge -p {\"spec\":{\"storage\":{\"size\":\"11Gi\"}}}");
        site.reaches(VOLUME, NS, "projects-lab", "Applied", "True");
        site.reaches(VOLUME, NS, "projects-lab", "Ready", "True");
        assertThat(home.kubectl("get pvc projects-lab-cache-data -o jsonpath={.status.capacity.storage}"))
                .isEqualTo("11Gi");
        assertThat(cluster.get("Pod", NS, "projects-lab-cache-0")
                        .at("/spec/containers/0/args")
                        .toString())
                .contains("--size=" + (11L << 30));
        home.kubectl("delete fcv projects-lab --timeout=120s");
    }

    private void restartTheOperator() {
        String pod = podUid(EDGE + "-cache-0");
        home.kubectl(
                "-n flexcache-system patch deployment flexcache-operator --type merge -p {\"spec\":{\"replicas\":0}}");
        site.awaitGone("Pod", "flexcache-system", "flexcache-operator-0");
        Contents.write(cluster.export(NS, EDGE), "unattended");
        Contents.assertHolds(cluster.export(NS, "projects"), "unattended", "unattended");

        home.install();
        home.kubectl("patch fcv projects-edge --type merge -p {\"spec\":{\"whenDisconnected\":\"ServeCached\"}}");
        site.reaches(VOLUME, NS, EDGE, "Ready", "True");
        assertThat(podUid(EDGE + "-cache-0")).isEqualTo(pod);
    }

    private void upgradeWithDirtyData() {
        Contents.strand(cluster.export(NS, EDGE), wan, "upgraded");
        site.reaches(VOLUME, NS, EDGE, "Connected", "OriginUnreachable");
        Stream.of("flexcache-node:next", "flexcache-operator:next")
                .forEach(image -> cluster.addImage(image, Image.flexcache()));
        home.install("image.tag=next");
        site.until(
                "both nodes run the new image",
                () -> Stream.of("projects-origin-0", EDGE + "-cache-0")
                        .map(name -> cluster.get("Pod", NS, name))
                        .allMatch(pod -> Json.isReady(pod)
                                && pod.at("/spec/containers/0/image").asText().endsWith(":next")));
        site.reaches(VOLUME, NS, EDGE, "ServingStale", "True");
        wan.restore();
        Contents.assertHolds(cluster.export(NS, "projects"), "upgraded", "upgraded'");
        site.reaches(VOLUME, NS, EDGE, "Connected", "True");
    }

    private void peerWithAnotherCluster() {
        try (Site farSite = new Site(folder.resolve("paris"))) {
            var paris = new Tools(farSite.cluster.kubeconfig());
            paris.install("namespaces={default}", "leaderElection=false");
            home.kubectl("apply --validate=false -f examples/two-clusters/origin.yaml");
            site.reaches(ORIGIN, NS, "projects", "PeersInSync", "True");
            String offer = home.kubectl("get secret projects-offer-paris -o jsonpath={.data.offer}");
            paris.apply(
                    "{\"apiVersion\": \"v1\", \"kind\": \"Secret\", \"metadata\": {\"name\": \"projects-offer\"}, \"data\": {\"offer\": \"%s\"}}"
                            .formatted(offer));
            paris.kubectl("apply --validate=false -f examples/two-clusters/cache.yaml");
            paris.awaitCondition("WritebackActive", "fcv/projects-paris");
            Contents.write(farSite.cluster.export(NS, "projects-paris"), "far");
            Contents.assertHolds(cluster.export(NS, EDGE), "far", "far");

            paris.kubectl("flexcache flush projects-paris");
            home.kubectl("apply --validate=false -f examples/origin.yaml");
            farSite.reaches(VOLUME, NS, "projects-paris", "Connected", "Refused");
            site.awaitGone("Secret", NS, "projects-offer-paris");
            paris.kubectl("delete fcv projects-paris --timeout=120s");
        }
    }

    private void validateEveryObject() throws IOException {
        home.kubectl(
                "patch fco projects --type merge -p {\"spec\":{\"networkPolicy\":{\"enabled\":true,\"clientNetworks\":[\"10.0.0.0/8\"]}}}");
        site.reaches(ORIGIN, NS, "projects", "Applied", "True");
        List<ObjectNode> objects = cluster.store().kinds().stream()
                .filter(kind ->
                        !Set.of("Pod", "Lease", "CustomResourceDefinition").contains(kind.kind()))
                .flatMap(kind -> cluster.store().list(kind).stream())
                .toList();
        assertThat(objects)
                .extracting(object -> object.path("kind").asText())
                .contains(
                        "StatefulSet",
                        "Service",
                        "ConfigMap",
                        "Secret",
                        "PersistentVolume",
                        "PersistentVolumeClaim",
                        "NetworkPolicy",
                        "Event");

        Path builtIn = dump(
                "built-in.yaml",
                objects.stream().filter(object -> !object.path("kind").asText().startsWith("FlexCache")));
        assertThat(Tools.tool(
                                "python/bin/kubernetes-validate",
                                "--strict",
                                "--quiet",
                                builtIn.toString(),
                                "examples/consumer.yaml")
                        .output())
                .isBlank();
        var kubecheck = new ProcessBuilder("go", "test", "-count=1", "-v", "-run", "WhatTheOperatorMade", ".")
                .directory(Checkout.file("e2e/kubecheck").toFile());
        kubecheck
                .environment()
                .put("FLEXCACHE_OBJECTS", dump("all.yaml", objects.stream()).toString());
        assertThat(Run.of(kubecheck, "").output()).contains("--- PASS");
    }

    private Path dump(String name, Stream<ObjectNode> objects) throws IOException {
        return Files.writeString(
                folder.resolve(name),
                objects.map(object -> "---\n" + object + "\n").collect(Collectors.joining()));
    }

    private void deleteWhileItIsNotSafe() {
        home.kubectl("apply --validate=false -f examples/consumer.yaml");
        LocalCluster.Export edge = cluster.export(NS, EDGE);
        Contents.strand(edge, wan, "last");
        home.kubectl("delete fcv/projects-edge fco/projects --cascade=foreground --wait=false");
        assertThat(site.reaches(ORIGIN, NS, "projects", "Deleting", "HasCaches"))
                .contains("default/projects-edge");
        assertThat(site.reaches(VOLUME, NS, EDGE, "Deleting", "InUse")).contains("writer-0");

        home.kubectl("delete -f examples/consumer.yaml");
        assertThat(site.reaches(VOLUME, NS, EDGE, "Deleting", "DirtyData"))
                .containsPattern("Cannot delete: \\d+ KiB in \\d+ changes have not reached origin \"projects\"")
                .contains("flexcache.io/discard-dirty-data=true");
        assertThat(Json.isReady(cluster.get("Pod", NS, EDGE + "-cache-0"))).isTrue();
        assertThat(cluster.get("Service", NS, EDGE + "-cache").isMissingNode()).isFalse();
    }

    private void deleteTheRest() {
        wan.restore();
        Run waited = home.run("wait --for=delete fcv/projects-edge fco/projects --timeout=120s", "");
        assertThat(waited.status()).as(site::describe).isZero();
        site.until(
                "only the origin's data is left",
                () -> home.kubectl("get statefulsets,pods,services,secrets,configmaps,networkpolicies,pvc -o name")
                                .equals("persistentvolumeclaim/projects-origin-data\n")
                        && cluster.store().list(ApiKind.VOLUME).size() == 1);

        home.kubectl("apply --validate=false -f examples/origin.yaml");
        home.awaitCondition("Ready", "fco/projects");
        Contents.assertHolds(cluster.export(NS, "projects"), "last", "last'");
    }
}
