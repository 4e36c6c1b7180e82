package io.flexcache.operator.status;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodBuilder;
import io.flexcache.admin.api.Role;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.resource.Obstacle;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PodDiagnosisTest {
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
        Obstacle obstacle = PodDiagnosis.of(new Node(Role.CACHE, "ns", "c", "uid"), pod, null);
        assertThat(obstacle.reason()).isEqualTo(reason);
        assertThat(obstacle.getMessage()).contains(line);
    }
}
