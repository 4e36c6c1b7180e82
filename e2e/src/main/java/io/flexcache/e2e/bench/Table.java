package io.flexcache.e2e.bench;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Seconds, by row and column, in the order in which they were first given. */
final class Table {
    private static final List<String> COLOURS = List.of("#777777", "#cc79a7", "#e69f00", "#0072b2", "#009e73");
    private static final int LEFT = 300;
    private static final int BARS_WIDTH = 420;
    private static final int LINE = 18;

    private final Map<String, Map<String, Double>> rows = new LinkedHashMap<>();
    private final Set<String> columns = new LinkedHashSet<>();

    void put(String row, String column, double seconds) {
        rows.computeIfAbsent(row, _ -> new HashMap<>()).put(column, seconds);
        columns.add(column);
    }

    String markdown() {
        var text = new StringBuilder(
                "| Seconds | " + String.join(" | ", columns) + " |\n|---|" + "--:|".repeat(columns.size()) + "\n");
        rows.forEach((row, cells) -> text.append(columns.stream()
                .map(column -> cells.containsKey(column) ? seconds(cells.get(column)) : "")
                .collect(Collectors.joining(" | ", "| " + row + " | ", " |\n"))));
        return text.toString();
    }

    /** A group of bars for each column, each group on a linear scale of its own. */
    String svg(String title) {
        var body = new StringBuilder(label(8, LINE, "font-weight=\"bold\"", title));
        int y = LINE * 2;
        for (String column : columns) {
            double longest = rows.values().stream()
                    .mapToDouble(cells -> cells.getOrDefault(column, 0.0))
                    .max()
                    .orElseThrow();
            body.append(label(8, y + LINE, "font-weight=\"bold\"", column));
            int colour = 0;
            for (var row : rows.entrySet()) {
                Double value = row.getValue().get(column);
                if (value != null) {
                    y += LINE;
                    int width = Math.max(1, (int) (BARS_WIDTH * value / longest));
                    body.append(label(LEFT - 6, y, "text-anchor=\"end\"", row.getKey()));
                    body.append(String.format(
                            Locale.ROOT,
                            "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"14\" fill=\"%s\"/>%n",
                            LEFT,
                            y - 12,
                            width,
                            COLOURS.get(colour % COLOURS.size())));
                    body.append(label(LEFT + width + 6, y, "", seconds(value) + " s"));
                }
                colour++;
            }
            y += LINE / 2;
        }
        return "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"800\" height=\"" + y
                + "\" font-family=\"sans-serif\" font-size=\"13\">\n"
                + "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n" + body + "</svg>\n";
    }

    private static String label(int x, int y, String style, String text) {
        return "<text x=\"" + x + "\" y=\"" + y + "\" " + style + ">" + text + "</text>\n";
    }

    private static String seconds(double value) {
        return String.format(Locale.ROOT, "%.2f", value);
    }
}
