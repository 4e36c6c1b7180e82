package io.flexcache.operator.resource;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.Role;
import io.flexcache.crds.Names;
import io.flexcache.operator.desired.Mounts;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class NodeTest {
    private static final Node NODE = new Node(Role.CACHE, "ns", "c", "uid");

    @Test
    void theFirstPodHasNoNumbers() {
        assertThat(NODE.podName()).isEqualTo(Names.pod("c", "cache"));
        assertThat(NODE.dataClaimName()).isEqualTo("c-cache-data");
        assertThat(NODE.placeSelector()).isEqualTo(NODE.selector());
    }

    @Test
    void aPlaceIsFoundAgainFromItsLabelsAndFromItsPeerName() {
        Node place = NODE.withConstituent(2).withReplica(1);
        assertThat(place.podName()).isEqualTo("c-cache-2-r1-0");
        assertThat(NODE.placeOf(Mounts.secret(place.metadata("any"), Map.of()))).isEqualTo(place);
        assertThat(Node.ofPeer(place.peerName()).map(Node::podName)).contains("c-cache-2-0");
        assertThat(Node.ofPeer("offer:far/2")).isEmpty();
    }

    @Test
    void theLongestNamesStillFitAStatefulSetAndStayApart() {
        List<String> sets = Stream.of("b", "c")
                .map(last -> new Node(Role.ORIGIN, "ns", "a".repeat(44) + last, ""))
                .flatMap(node -> Stream.of(
                        node, node.withReplica(1), node.withConstituent(31).withReplica(15)))
                .map(Node::setName)
                .toList();
        assertThat(sets).doesNotHaveDuplicates().allMatch(name -> name.length() <= 52);
    }
}
