package io.flexcache.operator.status;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.CacheStatus;
import io.flexcache.admin.api.Role;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.resource.Obstacle;
import java.util.List;
import org.junit.jupiter.api.Test;

class ConstituentReportTest {
    private static final Node NODE = new Node(Role.CACHE, "ns", "c", "uid");

    private static ConstituentReport answering(int number, boolean leaving, String connection, long hits)
            throws JsonProcessingException {
        CacheStatus cache = AdminJson.MAPPER.readValue(
                """
                {"id": "%d", "connected": %s, "connection": {"code": "%s", "message": "So."}, "writebackActive": %s,
                 "writeback": {"code": "Active", "message": "So."}, "dirtyBytes": 100, "hits": %d, "misses": 10}""".formatted(number, connection.equals("Connected"), connection, !leaving, hits), CacheStatus.class);
        Node node = NODE.withConstituent(number);
        return new ConstituentReport(node, null, leaving, cache.id(), cache, CacheReport.findings(node, cache));
    }

    private static Finding finding(List<ConstituentReport> all, String type) {
        return ConstituentReport.findings(all).stream()
                .filter(each -> each.type().equals(type))
                .findFirst()
                .orElseThrow();
    }

    @Test
    void figuresAddUpAndTheWorstConditionNamesItsPod() throws JsonProcessingException {
        List<ConstituentReport> all =
                List.of(answering(0, false, "Connected", 0), answering(1, false, "OriginUnreachable", 80));
        ObjectNode figures = ConstituentReport.figures(all);
        assertThat(figures.path("dirtyBytes").asLong()).isEqualTo(200);
        assertThat(figures.path("hitPercent").asLong()).isEqualTo(80);
        assertThat(finding(all, "Connected").message()).isEqualTo("c-cache-1-0: So.");
        assertThat(finding(all, "ConstituentsReady").holds()).isTrue();
    }

    @Test
    void aSilentConstituentMakesTheSumsUnknownButNotTheConditions() throws JsonProcessingException {
        List<ConstituentReport> all = List.of(
                new ConstituentReport(
                        NODE, new Obstacle("OutOfMemory", "So."), false, "0", null, CacheReport.unknown()),
                answering(1, false, "Connected", 0));
        ObjectNode figures = ConstituentReport.figures(all);
        assertThat(figures.path("dirty").asText()).isEqualTo("unknown");
        assertThat(figures.at("/constituents/0/cacheId").asText()).isEqualTo("0");
        assertThat(figures.at("/constituents/1/dirtyBytes").asLong()).isEqualTo(100);
        assertThat(finding(all, "Connected").holds()).isTrue();
        assertThat(finding(all, "ConstituentsReady").reason()).isEqualTo("OutOfMemory");
    }

    @Test
    void oneThatLeavesIsNoTrouble() throws JsonProcessingException {
        List<ConstituentReport> all = List.of(answering(0, false, "Connected", 0), answering(1, true, "Left", 0));
        assertThat(finding(all, "Connected").holds()).isTrue();
        assertThat(finding(all, "WritebackActive").holds()).isTrue();
        assertThat(ConstituentReport.figures(all).path("mode").asText()).isEqualTo("WriteBack");
    }
}
