package io.flexcache.operator.status;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.crds.StatusCondition;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The next status of a resource, and whether it is worth a write.
 *
 * @param announced the findings that deserve an event
 */
record StatusChange(ObjectNode status, boolean due, List<Finding> announced) {
    static final Duration FIGURES_PERIOD = Duration.ofSeconds(30);
    private static final int MAX_MESSAGE_CHARS = 1000;

    /** These change as clients work, so they wait for the period. A message may quote them. */
    private static final Set<String> FIGURES = Set.of(
            "dirtyBytes",
            "dirty",
            "oldestDirtySeconds",
            "cachedBytes",
            "cached",
            "hitPercent",
            "roundTripMillis",
            "readDelegations",
            "writeDelegations",
            "freeBytes",
            "usedBytes",
            "usedFiles",
            "snapshotBytes",
            "savedBytes",
            "coldBytes",
            "diskUsedBytes",
            "progress",
            "lagEntries",
            "lagSeconds",
            "free",
            "message");

    /** What {@code fields} lacks keeps its last value, and what is null in it is taken out. */
    static StatusChange of(ObjectNode before, long generation, List<Finding> findings, ObjectNode fields, Instant now) {
        String time = now.truncatedTo(ChronoUnit.SECONDS).toString();
        ObjectNode after = before.deepCopy();
        after.setAll(fields);
        after.removeNulls();
        after.put("observedGeneration", generation);
        var announced = new ArrayList<Finding>();
        ArrayNode conditions = after.putArray("conditions");
        for (Finding finding : findings) {
            JsonNode old = condition(before, finding.type());
            boolean sameStatus = old.path("status").asText().equals(finding.status());
            conditions.add(AdminJson.MAPPER.<JsonNode>valueToTree(new StatusCondition(
                    finding.type(),
                    finding.status(),
                    finding.reason(),
                    shortened(finding.message()),
                    generation,
                    sameStatus ? old.path("lastTransitionTime").asText(time) : time)));
            boolean changed = !sameStatus || !old.path("reason").asText().equals(finding.reason());
            boolean wasKnown =
                    Set.of("True", "False").contains(old.path("status").asText());
            if (changed
                    && !finding.status().equals("Unknown")
                    && (wasKnown || finding.tone() != Finding.Tone.ROUTINE)
                    && announced.stream().noneMatch(finding::saysTheSameAs)) {
                announced.add(finding);
            }
        }
        boolean periodOver = !before.has("updatedAt")
                || !now.isBefore(
                        Instant.parse(before.path("updatedAt").asText()).plus(FIGURES_PERIOD));
        boolean due = !same(before, after, periodOver ? jitter(before, after) : FIGURES);
        return new StatusChange(after.put("updatedAt", time), due, announced);
    }

    static JsonNode condition(JsonNode status, String type) {
        return status.path("conditions")
                .valueStream()
                .filter(condition -> condition.path("type").asText().equals(type))
                .findFirst()
                .orElse(JsonNodeFactory.instance.missingNode());
    }

    static String shortened(String message) {
        return message.length() <= MAX_MESSAGE_CHARS ? message : message.substring(0, MAX_MESSAGE_CHARS) + "...";
    }

    /**
     * The figures that have only wavered, as they do at an idle node. A round trip is news when it moves by a quarter
     * and by 20 ms; free space, which follows the index's files, when it moves by a mebibyte; a replica's lag, when it is seconds.
     */
    private static Set<String> jitter(JsonNode before, JsonNode after) {
        var wavering = new HashSet<>(Set.of("lagEntries"));
        if (isWithin(
                before,
                after,
                "roundTripMillis",
                Math.max(20, before.path("roundTripMillis").asLong() / 4))) {
            wavering.add("roundTripMillis");
        }
        if (isWithin(before, after, "freeBytes", 1 << 20)) {
            wavering.addAll(List.of("freeBytes", "free"));
        }
        return wavering;
    }

    private static boolean isWithin(JsonNode before, JsonNode after, String figure, long margin) {
        return before.has(figure)
                && after.has(figure)
                && Math.abs(after.path(figure).asLong() - before.path(figure).asLong()) < margin;
    }

    private static boolean same(JsonNode a, JsonNode b, Set<String> ignored) {
        if (a.isObject() && b.isObject()) {
            return Stream.concat(a.propertyStream(), b.propertyStream())
                    .map(Map.Entry::getKey)
                    .allMatch(key -> ignored.contains(key) || same(a.path(key), b.path(key), ignored));
        }
        if (a.isArray() && b.isArray()) {
            return a.size() == b.size()
                    && IntStream.range(0, a.size()).allMatch(i -> same(a.get(i), b.get(i), ignored));
        }
        return a.isContainerNode() == b.isContainerNode() && a.asText().equals(b.asText());
    }
}
