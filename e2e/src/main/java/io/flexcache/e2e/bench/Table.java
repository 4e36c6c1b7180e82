package io.flexcache.e2e.bench;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Figures by row and column, in the order in which they were first given. A cell is the median of what it was given. */
final class Table {
    private final String corner;
    private final Map<String, Map<String, List<Double>>> rows = new LinkedHashMap<>();
    private final Set<String> columns = new LinkedHashSet<>();

    Table(String corner, String... rowOrder) {
        this.corner = corner;
        Stream.of(rowOrder).forEach(row -> rows.put(row, new HashMap<>()));
    }

    void put(String row, String column, double value) {
        rows.computeIfAbsent(row, _ -> new HashMap<>())
                .computeIfAbsent(column, _ -> new ArrayList<>())
                .add(value);
        columns.add(column);
    }

    Optional<Double> find(String row, String column) {
        return Optional.ofNullable(rows.getOrDefault(row, Map.of()).get(column)).map(values -> quantile(values, 0.5));
    }

    static double quantile(Collection<Double> values, double share) {
        return values.stream().sorted().toList().get((int) (values.size() * share));
    }

    /** Adds a row that divides one row by another. */
    void ratio(String name, String row, String peer) {
        for (String column : columns()) {
            find(row, column)
                    .flatMap(value -> find(peer, column).map(base -> value / base))
                    .ifPresent(ratio -> put(name, column, ratio));
        }
    }

    /** The same, round by round, so that a machine whose speed drifts moves both sides alike. */
    void ratioByRound(String name, String row, String peer) {
        for (String column : columns()) {
            List<Double> values = given(row, column);
            List<Double> bases = given(peer, column);
            for (int round = 0; round < values.size(); round++) {
                put(name, column, values.get(round) / bases.get(round));
            }
        }
    }

    private List<Double> given(String row, String column) {
        return rows.getOrDefault(row, Map.of()).getOrDefault(column, List.of());
    }

    List<String> columns() {
        return List.copyOf(columns);
    }

    String markdown() {
        var text = new StringBuilder("| " + corner + " | " + String.join(" | ", columns) + " |\n|---|"
                + "--:|".repeat(columns.size()) + "\n");
        rows.forEach((row, cells) -> {
            if (!cells.isEmpty()) {
                text.append(columns.stream()
                        .map(column -> find(row, column).map(Table::format).orElse(""))
                        .collect(Collectors.joining(" | ", "| " + row + " | ", " |\n")));
            }
        });
        return text.toString();
    }

    static String format(double value) {
        return String.format(Locale.ROOT, value < 10 ? "%.2f" : value < 100 ? "%.1f" : "%,.0f", value);
    }
}
