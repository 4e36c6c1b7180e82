package io.flexcache.testkit;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.store.table.Schema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Files of the checkout that follow from the code. With -Dgenerate they are written, as make generate does. */
public final class Generated {
    private Generated() {}

    private static Path find(String file) {
        Path root = Path.of("").toAbsolutePath();
        while (!Files.isDirectory(root.resolve("helm"))) {
            root = requireNonNull(root.getParent(), "the tests must run within the checkout");
        }
        return root.resolve(file);
    }

    public static void assertCurrent(String file, String content) throws IOException {
        if (Boolean.getBoolean("generate")) {
            Files.writeString(find(file), content);
        }
        assertThat(find(file)).as("run make generate").hasContent(content);
    }

    /** For the Markdown table that has this first line. The rest of the page is written by hand. */
    public static void assertTable(String file, String header, List<String> rows) throws IOException {
        List<String> lines = Files.readAllLines(find(file));
        assertThat(lines).as(file).containsOnlyOnce(header);
        int first = lines.indexOf(header) + 2;
        List<String> page = new ArrayList<>(lines.subList(0, first));
        page.addAll(rows);
        lines.stream().skip(first).dropWhile(line -> line.startsWith("|")).forEach(page::add);
        assertCurrent(file, String.join("\n", page) + "\n");
    }

    /** For a schema's table in docs/formats.md. */
    public static void assertDocumented(String header, List<Schema.Line> schema) throws IOException {
        assertTable(
                "docs/formats.md",
                header,
                schema.stream()
                        .map(line -> "| %s | %s |".formatted(line.key(), line.value()))
                        .toList());
    }
}
