package io.flexcache.operator.status;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flexcache.operator.resource.Obstacle;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StatusChangeTest {
    private static final Instant START = Instant.parse("2030-01-01T00:00:00Z");

    private static StatusChange next(
            ObjectNode before, int second, boolean connected, long dirtyBytes, long roundTripMillis) {
        ObjectNode fields = JsonNodeFactory.instance
                .objectNode()
                .put("dirtyBytes", dirtyBytes)
                .put("roundTripMillis", roundTripMillis);
        Finding finding = Finding.of(
                "Connected",
                connected,
                connected ? "Connected" : "OriginUnreachable",
                dirtyBytes + " bytes wait",
                Finding.Tone.NEWS);
        return StatusChange.of(before, 1, List.of(finding), fields, START.plusSeconds(second));
    }

    private static ObjectNode first() {
        return next(JsonNodeFactory.instance.objectNode(), 0, true, 0, 64).status();
    }

    @Test
    void figuresThatChangeEverySecondAreWrittenTwiceAMinute() {
        ObjectNode written = first();
        var times = new ArrayList<Integer>();
        for (int second = 1; second <= 120; second++) {
            StatusChange change = next(written, second, true, second, 64);
            assertThat(change.announced()).isEmpty();
            if (change.due()) {
                written = change.status();
                times.add(second);
            }
        }
        assertThat(times).containsExactly(30, 60, 90, 120);
        assertThat(written.at("/conditions/0/lastTransitionTime").asText()).isEqualTo(START.toString());
    }

    @Test
    void aChangedConditionIsWrittenAndAnnouncedAtOnce() {
        StatusChange change = next(first(), 1, false, 5, 64);
        assertThat(change.due()).isTrue();
        assertThat(change.announced()).extracting(Finding::reason).containsExactly("OriginUnreachable");
        assertThat(change.status().path("dirtyBytes").asLong()).isEqualTo(5);
    }

    @Test
    void jitterIsNeverWrittenButASlowerLinkIs() {
        assertThat(next(first(), 3600, true, 0, 75).due()).isFalse();
        assertThat(next(first(), 3600, true, 0, 120).due()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"4096, false", "2000000, true"})
    void freeSpaceThatOnlyWaversIsNotWritten(long change, boolean due) {
        LongFunction<ObjectNode> free = bytes ->
                JsonNodeFactory.instance.objectNode().put("freeBytes", bytes).put("free", bytes + " B");
        ObjectNode written = StatusChange.of(first(), 1, List.of(), free.apply(1L << 30), START)
                .status();
        assertThat(StatusChange.of(written, 1, List.of(), free.apply((1L << 30) - change), START.plusSeconds(3600))
                        .due())
                .isEqualTo(due);
    }

    @Test
    void aNodeThatIsDownHasNoFiguresAndSaysSoAtOnce() {
        var change = StatusChange.of(
                first(), 1, List.of(Finding.unknown("Connected")), CacheReport.unknownFigures(), START.plusSeconds(1));
        assertThat(change.due()).isTrue();
        assertThat(change.status().has("dirtyBytes")).isFalse();
        assertThat(change.status().has("roundTripMillis")).isFalse();
        assertThat(change.status().path("dirty").asText()).isEqualTo("unknown");
        assertThat(change.announced()).isEmpty();
    }

    @Test
    void oneCauseOfTwoConditionsIsOneEvent() {
        var cause = new Obstacle("OriginNotReady", "Waiting for the origin.");
        var change = StatusChange.of(
                first(),
                1,
                List.of(Finding.failing("Ready", cause), Finding.failing("Applied", cause)),
                JsonNodeFactory.instance.objectNode(),
                START);
        assertThat(change.announced()).hasSize(1);
    }
}
