package io.flexcache.operator.replica;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.ReplicaStatus;
import io.flexcache.crds.ReplicaState;
import io.flexcache.operator.apply.Place;
import io.flexcache.operator.resource.Obstacle;
import io.flexcache.operator.status.Finding;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReplicaReportTest {
    /** The first two replicas are in step, and the third is as given. */
    private static ReplicaReport report(String role, Place third, String state, String podTrouble) {
        List<Place> places = List.of(Places.running(0, "m0", true), Places.running(1, "m1", true), third);
        List<ReplicaStatus.Replica> states = places.stream()
                .map(place -> new ReplicaStatus.Replica(
                        place.name(), "", true, place.equals(third) ? state : "Following", "It is so.", 7, 2, ""))
                .toList();
        return new ReplicaReport(
                places,
                new ReplicaStatus("o-origin-0", role, null, 1, 0, false, states, null),
                _ -> new Obstacle(podTrouble, "Kubernetes says so."),
                Instant.parse("2027-01-02T00:00:00Z"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            m2 | true  | Following   | Starting      | True InStep         | 3 replicas
            m1 | true  | Following   | Starting      | True SharedMachine  | only 2 machines
            m2 | true  | Lagging     | Starting      | False Lagging       | 2 of 3
            m2 | false | Rebuilding  | Starting      | False Rebuilding    | o-origin-r2-0
            m2 | false | Fenced      | Starting      | False Fenced        | o-origin-r2-data
            m2 | false | Unreachable | Starting      | False ReplicaLost   | It is so.
            m2 | false | Unreachable | Unschedulable | False ReplicaLost   | Kubernetes says so.
            m2 | false | Following   | HostNotReady  | False ReplicaLost   | Kubernetes says so.
            """)
    void redundantSaysWhichReplicaIsMissingAndWhy(
            String machine, boolean ready, String state, String podTrouble, String verdict, String words) {
        Finding finding = report(ReplicaStatus.LEADER, Places.running(2, machine, ready), state, podTrouble)
                .redundancy(3);
        assertThat(finding.status() + " " + finding.reason()).isEqualTo(verdict);
        assertThat(finding.message()).contains(words);
    }

    @Test
    void anUnreachableReplicasLagIsUnknown() {
        assertThat(report(ReplicaStatus.LEADER, Places.running(2, "m2", false), "Unreachable", "Starting")
                        .states())
                .extracting(ReplicaState::lagEntries)
                .containsExactly(7L, 7L, null);
    }

    @Test
    void withoutALeaderAPodsOwnTroubleComesFirst() {
        Place third = Places.running(2, "m2", false);
        assertThat(report(ReplicaStatus.FOLLOWER, third, "Unreachable", "BadImage")
                        .withoutLeader()
                        .reason())
                .isEqualTo("BadImage");
        ReplicaReport silent = report(ReplicaStatus.FOLLOWER, third, "Unreachable", "Starting");
        assertThat(silent.withoutLeader()).hasMessageContaining("replica force o -n ns");
        assertThat(silent.redundancy(3).reason()).isEqualTo("NoLeader");
    }
}
