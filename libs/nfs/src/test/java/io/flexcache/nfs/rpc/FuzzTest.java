package io.flexcache.nfs.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A seeded run of Jazzer over {@link ServerFuzzer}. {@code -Dfuzz.runs} and {@code -Dfuzz.seed} make it a long one. */
class FuzzTest {
    @Test
    void noInputMakesTheServerFailOrHang(@TempDir Path folder) throws IOException, InterruptedException {
        Path corpus = Files.createDirectory(folder.resolve("corpus"));
        for (int depth : new int[] {0, 1, 2, 3, -125, 5, 13, 21, 29, 7, 15, 23, 31, 39, 47, 55, 63}) {
            for (int choice = 0; choice < 76; choice++) {
                var seed = new byte[96];
                seed[0] = (byte) depth;
                seed[1] = (byte) choice;
                Files.write(corpus.resolve(depth + "_" + choice), seed);
            }
        }
        int runs = Integer.getInteger("fuzz.runs", 24_000);
        Path log = folder.resolve("log");
        Process jazzer = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx512m",
                        "-XX:+EnableDynamicAgentLoading",
                        "-cp",
                        System.getProperty("java.class.path"),
                        "com.code_intelligence.jazzer.Jazzer",
                        "--target_class=" + ServerFuzzer.class.getName(),
                        "--instrumentation_includes=io.flexcache.**",
                        "--custom_hook_includes=io.flexcache.**",
                        // The test's own sockets are on loopback, which this detector would report.
                        "--disabled_hooks=com.code_intelligence.jazzer.sanitizers.ServerSideRequestForgery",
                        "-seed=" + Integer.getInteger("fuzz.seed", 1),
                        "-runs=" + runs,
                        "-max_len=512",
                        "-timeout=60",
                        "-rss_limit_mb=0",
                        corpus.toString())
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();

        int status = jazzer.waitFor();
        List<String> lines = Files.readAllLines(log, StandardCharsets.ISO_8859_1);
        String end = String.join("\n", lines.subList(Math.max(0, lines.size() - 60), lines.size()));
        assertThat(status).as(end).isZero();
        assertThat(end).contains("Done " + runs + " runs");
    }
}
