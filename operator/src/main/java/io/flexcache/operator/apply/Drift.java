package io.flexcache.operator.apply;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.api.model.Quantity;
import java.util.Set;
import java.util.stream.IntStream;

/** Compares what the operator wants with what the API server made of it. */
final class Drift {
    private static final Set<String> QUANTITIES = Set.of("requests", "limits", "capacity");

    private Drift() {}

    /** Whether all that is wanted is there. The server may add defaults, drop empty values and respell quantities. */
    static boolean holds(JsonNode wanted, JsonNode actual) {
        if (wanted.isObject()) {
            return wanted.propertyStream()
                    .allMatch(field -> (QUANTITIES.contains(field.getKey())
                                    && field.getValue().isObject())
                            ? sameQuantities(field.getValue(), actual.path(field.getKey()))
                            : holds(field.getValue(), actual.path(field.getKey())));
        }
        if (wanted.isArray()) {
            return wanted.size() <= actual.size()
                    && IntStream.range(0, wanted.size()).allMatch(i -> holds(wanted.get(i), actual.path(i)));
        }
        return wanted.isNull() || wanted.asText().equals(actual.asText());
    }

    private static boolean sameQuantities(JsonNode wanted, JsonNode actual) {
        return wanted.propertyStream()
                .allMatch(field -> actual.has(field.getKey())
                        && new Quantity(field.getValue().asText())
                                        .compareTo(new Quantity(
                                                actual.path(field.getKey()).asText()))
                                == 0);
    }
}
