package io.flexcache.command;

import io.flexcache.admin.api.DelegationInfo;
import io.flexcache.admin.text.ErrorLine;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Rows of text in aligned columns. */
public final class Table {
    private final List<List<String>> rows = new ArrayList<>();

    public Table row(Object... cells) {
        rows.add(Stream.of(cells)
                .map(cell -> ErrorLine.printable(String.valueOf(cell)))
                .toList());
        return this;
    }

    public List<String> lines() {
        int[] widths = IntStream.range(0, rows.getFirst().size())
                .map(column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElse(0))
                .toArray();
        return rows.stream()
                .map(row -> IntStream.range(0, row.size())
                        .mapToObj(column -> row.get(column)
                                + " ".repeat(widths[column] - row.get(column).length()))
                        .collect(Collectors.joining("   "))
                        .stripTrailing())
                .toList();
    }

    public static List<String> of(List<DelegationInfo> delegations) {
        var table = new Table().row("PATH", "KIND", "HOLDERS", "WAITING");
        delegations.forEach(each -> table.row(
                each.path(), each.kind(), String.join(",", each.holders()), String.join(",", each.waiters())));
        return table.lines();
    }
}
