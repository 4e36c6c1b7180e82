package io.flexcache.e2e.kubernetes;

import static io.flexcache.e2e.kubernetes.harness.Site.ORIGIN;
import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.kubernetes.harness.Alongside;
import io.flexcache.e2e.kubernetes.harness.OnKubernetes;
import io.flexcache.e2e.kubernetes.harness.Site;
import java.util.List;

/** Whatever keeps a node's pod from running is in the condition Ready, in Kubernetes' own words. */
@OnKubernetes
class PodTroubleTest {
    @Alongside
    void aPodThatNoMachineSuitsIsUnschedulableThoughItsClaimIsUnboundToo() {
        try (Site site = Site.open("unschedulable")) {
            site.create(ORIGIN, "zone", "pod: {nodeSelector: {zone: nope}}");
            site.create(ORIGIN, "large", "pod: {resources: {requests: {cpu: 6400}}}");
            assertThat(site.reaches(ORIGIN, "zone", "Ready", "Unschedulable"))
                    .contains("didn't match Pod's node affinity/selector");
            assertThat(site.reaches(ORIGIN, "large", "Ready", "Unschedulable")).contains("Insufficient cpu");
            assertThat(site.shell.kubectl("get fco zone --no-headers")).containsPattern("unknown +unknown");
            assertThat(site.events("zone")).doesNotContain("Warning ClaimUnbound");

            site.patch(ORIGIN, "zone", "{'spec': {'pod': null}}");
            site.reaches(ORIGIN, "zone", "Ready", "True");
        }
    }

    @Alongside
    void aPodThatAdmissionRefusesIsRejected() {
        try (Site site = Site.open("rejected")) {
            site.create(ORIGIN, "priority", "pod: {priorityClassName: nope}");
            assertThat(site.reaches(ORIGIN, "priority", "Ready", "PodRejected"))
                    .contains("no PriorityClass with name nope");

            site.shell.kubectl("create quota limits --hard=limits.cpu=8");
            site.shell.kubectl("wait --for=jsonpath={.status.hard} quota/limits");
            site.create(ORIGIN, "o", "");
            assertThat(site.reaches(ORIGIN, "o", "Ready", "PodRejected")).contains("must specify limits.cpu");
            site.patch(ORIGIN, "o", "{'spec': {'pod': {'resources': {'limits': {'cpu': '2'}}}}}");
            site.reaches(ORIGIN, "o", "Ready", "True");
        }
    }

    @Alongside
    void aPodStuckOnABadImageIsReplacedOnceTheImageIsCorrected() {
        try (Site site = Site.open("image")) {
            // Not a valid name, so that no registry is asked.
            site.create(ORIGIN, "o", "pod: {image: Mistyped}");
            assertThat(site.reaches(ORIGIN, "o", "Ready", "BadImage")).contains("\"Mistyped\"", "spec.pod.image");
            assertThat(site.get("PersistentVolumeClaim", "o").isMissingNode()).isTrue();

            site.patch(ORIGIN, "o", "{'spec': {'pod': null}}");
            site.reaches(ORIGIN, "o", "Ready", "True");
            site.until(
                    "both events", () -> site.events("o").containsAll(List.of("Warning BadImage", "Normal Serving")));
        }
    }

    @Alongside
    void anUnboundClaimIsNamedAndDoesNotBlockDeletion() {
        try (Site site = Site.open("unbound")) {
            site.create(ORIGIN, "o", "storage: {size: 1Gi, storageClassName: absent}");
            assertThat(site.reaches(ORIGIN, "o", "Ready", "ClaimUnbound"))
                    .contains("o-origin-data", "storageclass.storage.k8s.io \"absent\" not found");
            site.delete(ORIGIN, "o");
            site.awaitGone(ORIGIN, "o");
            site.awaitGone("PersistentVolumeClaim", "o-origin-data");
        }
    }

    @Alongside
    void aDiskThatCannotBeMountedIsNamed() {
        try (Site site = Site.open("unmountable")) {
            site.apply("""
                    apiVersion: v1
                    kind: PersistentVolume
                    metadata: {name: %s}
                    spec: {capacity: {storage: 1Gi}, accessModes: [ReadWriteOnce], hostPath: {path: /flexcache-absent, type: Directory}}
                    """.formatted(site.namespace));
            site.create(ORIGIN, "o", "storage: {size: 1Gi, volumeName: %s}".formatted(site.namespace));
            // A busy kubelet may first fail to mount one of the pod's other volumes.
            site.until(
                    "the disk is named",
                    () -> site.reaches(ORIGIN, "o", "Ready", "PodTrouble").contains("/flexcache-absent"));
            assertThat(site.reaches(ORIGIN, "o", "Ready", "PodTrouble")).contains("FailedMount");
            site.delete("PersistentVolume", site.namespace);
        }
    }
}
