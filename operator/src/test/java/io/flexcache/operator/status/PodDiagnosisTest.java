package io.flexcache.operator.status;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.EventBuilder;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodBuilder;
import io.fabric8.kubernetes.client.utils.Serialization;
import io.flexcache.admin.api.Role;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.resource.Obstacle;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** States that a real cluster cannot be put in at will; the cluster suite has the others. */
class PodDiagnosisTest {
    private static final Node NODE = new Node(Role.CACHE, "ns", "c", "uid");
    private static final Instant NOW = Instant.parse("2030-01-01T01:00:00Z");

    private static Obstacle diagnosis(Pod pod, Event... events) {
        return new PodDiagnosis(NODE, _ -> List.of(events), NOW).of(null, pod, null);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            PodFailed    | low on memory   | | phase: Failed, reason: Evicted, message: The host was low on memory.
            OutOfMemory  | limits.memory   | | containerStatuses: [{lastState: {terminated: {reason: OOMKilled, exitCode: 137}}}]
            PodTrouble   | no such file    | | containerStatuses: [{lastState: {terminated: {reason: StartError, message: no such file}}}]
            PodTrouble   | key size        | | containerStatuses: [{state: {waiting: {reason: CreateContainerConfigError, message: no key size}}}]
            BadImage     | "mesh"          | | initContainerStatuses: [{image: mesh, state: {waiting: {reason: ErrImagePull}}}]
            NodeFailed   | -c sidecar      | | containerStatuses: [{name: node, ready: true}, {name: sidecar, state: {terminated: {exitCode: 2}}}]
            HostNotReady | Node is not     | NodeNotReady: Node is not ready | containerStatuses: [{ready: true}], conditions: [{type: Ready, status: "False"}]
            PodTrouble   | FailedAttachVolume: Multi-Attach | FailedAttachVolume: Multi-Attach error | containerStatuses: [{state: {waiting: {reason: ContainerCreating}}}]
            PodTrouble   | Readiness probe | Unhealthy: Readiness probe failed | containerStatuses: [{state: {running: {}}}]
            Starting     | is starting     | Unhealthy: Startup probe failed   | containerStatuses: [{state: {running: {}}}]
            """)
    void whatKeepsAPodFromRunningIsGivenInKubernetesWords(String reason, String words, String warning, String status) {
        Pod pod = Serialization.unmarshal("""
                metadata: {creationTimestamp: "2030-01-01T00:00:00Z"}
                spec: {nodeName: host}
                status: {%s}""".formatted(status), Pod.class);
        Event[] events = Stream.ofNullable(warning)
                .map(line -> line.split(": ", 2))
                .map(parts -> new EventBuilder()
                        .withType("Warning")
                        .withReason(parts[0])
                        .withMessage(parts[1])
                        .build())
                .toArray(Event[]::new);
        Obstacle obstacle = diagnosis(pod, events);
        assertThat(obstacle.reason()).isEqualTo(reason);
        assertThat(obstacle.getMessage()).contains(words);
    }

    @ParameterizedTest
    @CsvSource({"2030-01-01T00:59:58Z, Starting", "2030-01-01T00:50:00Z, ClaimUnbound"})
    void anOldClaimIsSlowOnlyOnceItsPodHasWaited(String podMade, String reason) {
        Pod pod = Serialization.unmarshal(
                "metadata: {creationTimestamp: \"%s\"}\nstatus: {phase: Pending}".formatted(podMade), Pod.class);
        var claim = Serialization.unmarshal(
                "metadata: {creationTimestamp: \"2030-01-01T00:00:00Z\"}", PersistentVolumeClaim.class);
        assertThat(new PodDiagnosis(NODE, _ -> List.of(), NOW)
                        .of(null, pod, claim)
                        .reason())
                .isEqualTo(reason);
    }

    @ParameterizedTest
    @CsvSource({"2030-01-01T01:01:00Z, Stopping", "2030-01-01T00:50:00Z, PodStuck"})
    void aPodThatOutlastsItsDeletionIsStuck(String deadline, String reason) {
        Pod pod = Serialization.unmarshal("""
                metadata: {deletionTimestamp: "%s"}
                spec: {nodeName: host}
                status: {phase: Running}""".formatted(deadline), Pod.class);
        assertThat(diagnosis(pod).reason()).isEqualTo(reason);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            OfferExpired      | Cannot enrol with the origin at o:7480: The offer expired at 2030-01-01T00:00:00Z.
            OfferRefused      | Cannot enrol with the origin at o:7480: The offer was already used by another cache.
            OfferRefused      | This is not an offer.
            OriginUnreachable | Cannot enrol with the origin at offers.example.com:7480: it does not answer
            NodeFailed        | The data folder /d has format 9, and this version knows only 1.
            """)
    void aNodesLastLineGivesTheReasonAndTheMessage(String reason, String line) {
        Pod pod = new PodBuilder()
                .withNewMetadata()
                .endMetadata()
                .withNewStatus()
                .addNewContainerStatus()
                .withNewLastState()
                .withNewTerminated()
                .withExitCode(1)
                .withMessage("{\"level\":\"INFO\"}\nflexcache: " + line + "\n")
                .endTerminated()
                .endLastState()
                .endContainerStatus()
                .endStatus()
                .build();
        Obstacle obstacle = diagnosis(pod);
        assertThat(obstacle.reason()).isEqualTo(reason);
        assertThat(obstacle.getMessage()).contains(line);
    }
}
