package io.flexcache.operator.replica;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.flexcache.crds.OriginSpec;
import io.flexcache.operator.apply.NodePod;
import io.flexcache.operator.apply.Place;
import io.flexcache.operator.desired.Claims;
import io.flexcache.operator.desired.Workload;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlacementTest {
    private final Place place = Places.running(0, "m", true);

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1 | slow | nodeSelector: {}          | false
            1 | null | nodeSelector: {}          | false
            1 | fast | nodeSelector: {}          | true
            1 | slow | nodeSelector: {zone: a}   | false
            1 | slow | nodeSelector: {zone: b}   | true
            1 | slow | nodeSelector: {disk: ssd} | false
            3 | slow | nodeSelector: {disk: ssd} | true
            3 | slow | priorityClassName: high   | false
            """)
    void aDiskIsReplacedOnlyIfItCannotStay(int replicas, String storageClass, String pod, boolean misplaced) {
        assertThat(Placement.isMisplaced(place, Places.spec(replicas, storageClass, pod)))
                .isEqualTo(misplaced);
    }

    @ParameterizedTest
    @CsvSource({"In, b, true", "In, a, false", "NotIn, a, true", "NotIn, b, false"})
    void aMisplacedPodKeepsItsTemplateUntilItIsDropped(String operator, String zone, boolean misplaced) {
        OriginSpec spec = Places.spec(
                1,
                "slow",
                "affinity: {nodeAffinity: {requiredDuringSchedulingIgnoredDuringExecution: {nodeSelectorTerms: [{matchExpressions: [{key: zone, operator: %s, values: [%s]}]}]}}}"
                        .formatted(operator, zone));
        assertThat(Placement.isMisplaced(place, spec)).isEqualTo(misplaced);
        StatefulSet wanted =
                new Workload(place.node(), Placement.options(place, spec), "image", List.of(), null).statefulSet();
        assertThat(NodePod.template(wanted).equals(NodePod.template(place.set().orElseThrow())))
                .isEqualTo(misplaced);
    }

    @Test
    void anAdoptedDiskMovesOnlyOnceTheSpecsClassChanges() {
        Map<String, String> marks = place.claim().orElseThrow().getMetadata().getAnnotations();
        marks.clear();
        marks.put(Claims.MADE_FOR_ANNOTATION, "an earlier resource");
        assertThat(Placement.isMisplaced(place, Places.spec(1, "fast", ""))).isFalse();
        marks.clear();
        assertThat(Placement.isMisplaced(place, Places.spec(1, "fast", ""))).isFalse();
        marks.put(Claims.ASKED_CLASS_ANNOTATION, "fast");
        assertThat(Placement.isMisplaced(place, Places.spec(1, "fast", ""))).isFalse();
        assertThat(Placement.isMisplaced(place, Places.spec(1, "faster", ""))).isTrue();
    }
}
