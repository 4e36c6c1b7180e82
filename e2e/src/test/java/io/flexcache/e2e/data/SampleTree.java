package io.flexcache.e2e.data;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.node.Run;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A local tree to import, and to compare an export with. */
public final class SampleTree {
    /** Beside the JDK's own files: what a careless copy would lose. */
    private static final String TREE = """
 cp -a "$JDK/conf" "$JDK/legal" "$JDK/lib/server/libjvm.so" .
 mkdir -p empty deep/a/b/c sticky && chmod 1777 sticky
 echo text >deep/a/file && ln deep/a/file sticky/link && ln deep/a/file deep/link
 echo odd >"$(printf 'not\\351text\\nline')" && : >zero
 ln -s 'deep//a/' slashes && ln -s "$(printf '/dangling\\377')" dangling && mkfifo fifo
 printf start >sparse && printf middle | dd of=sparse bs=1M seek=300 conv=notrunc status=none && truncate -s 400M sparse
 echo run >program
 if [ "$(id -u)" = 0 ]; then chown -h 1234:5678 program slashes deep; fi
 chmod 6755 program && chmod 555 deep/a/b
 touch -h -d '1999-12-31 23:59:59.123456789' slashes deep/a/file deep
 """;

    /** A stream has no mode or time of its own. */
    private static final String INVENTORY = """
 find . -name '*:$DATA' -printf '%p %U\\n' -o -printf '%p %y %m %U %G %T@ %l\\n' | sort | cat -v
 find . -type f -printf '%n %s ' -exec cksum {} ';' | sort | cat -v
 """;

    private static final String STREAM = "zero:Zone:$DATA";

    private SampleTree() {}

    static String shell(Path directory, String script) {
        var builder = new ProcessBuilder("sh", "-ec", script).directory(directory.toFile());
        builder.environment().putAll(Map.of("JDK", System.getProperty("java.home"), "LC_ALL", "C"));
        return Run.of(builder, "").output();
    }

    public static Path in(Path folder) throws IOException {
        Path tree = Files.createDirectory(folder.resolve("tree"));
        shell(tree, TREE);
        for (String path : List.of("deep", "deep/a/file")) {
            Files.setAttribute(tree.resolve(path), "user:colour", Pieces.of(path.length(), 200));
        }
        Files.setAttribute(
                tree.resolve("zero"),
                "user:flexcache.acl",
                "0:0:3:OWNER@,0:64:1:GROUP@,0:0:1:EVERYONE@".getBytes(StandardCharsets.UTF_8));
        shell(tree, "chmod 644 zero");
        Files.setAttribute(
                Files.write(tree.resolve(STREAM), Pieces.of(1, 100_000)),
                "user:flexcache.stream",
                "zero/Zone".getBytes(StandardCharsets.UTF_8));
        return tree;
    }

    public static void assertIdentical(Path copy, Path tree) throws IOException {
        assertThat(shell(copy, INVENTORY)).hasSizeGreaterThan(2000).isEqualTo(shell(tree, INVENTORY));
        for (String path : List.of("deep", "deep/a/file", "zero", STREAM)) {
            assertThat(Files.readAttributes(copy.resolve(path), "user:*"))
                    .usingRecursiveComparison()
                    .isEqualTo(Files.readAttributes(tree.resolve(path), "user:*"));
        }
        assertThat(Integer.parseInt(shell(copy, "du -k sparse | cut -f1").strip()))
                .as("KiB of the sparse file")
                .isLessThan(1024);
    }
}
