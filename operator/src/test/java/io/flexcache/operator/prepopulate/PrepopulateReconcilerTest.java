package io.flexcache.operator.prepopulate;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.PrepopulateRequest;
import io.flexcache.admin.api.Prepopulation;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PrepopulateReconcilerTest {
    @ParameterizedTest
    @CsvSource({
        "SUCCEEDED, FETCHING, FETCHING",
        "SUCCEEDED, FAILED, FAILED",
        "FAILED, FETCHING, FETCHING",
        "SUCCEEDED, SUCCEEDED, SUCCEEDED"
    })
    void itEndsWithItsLastConstituentAndSucceedsOnlyIfAllDo(
            Prepopulation.Phase one, Prepopulation.Phase other, Prepopulation.Phase both) {
        var request = new PrepopulateRequest("job", List.of("/"), List.of(), true);
        List<Prepopulation> jobs = Stream.of(one, other)
                .map(phase ->
                        new Prepopulation(request, phase, "", "", Prepopulation.Count.NONE, Prepopulation.Count.NONE))
                .toList();
        assertThat(PrepopulateReconciler.together(jobs).phase()).isEqualTo(both);
    }
}
