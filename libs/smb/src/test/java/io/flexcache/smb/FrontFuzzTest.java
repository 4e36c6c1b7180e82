package io.flexcache.smb;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A seeded run of Jazzer over {@link FrontFuzzer}. {@code -Dfuzz.runs} and {@code -Dfuzz.seed} make it a long one. */
class FrontFuzzTest {
    @Test
    void nothingThatAStrangerSendsMakesTheServerFailOrHang(@TempDir Path folder)
            throws IOException, InterruptedException {
        Path corpus = Files.createDirectory(folder.resolve("corpus"));
        for (byte[] seed : FrontFuzzer.seeds()) {
            Files.write(corpus.resolve("seed" + Arrays.hashCode(seed)), seed);
        }
        int runs = Integer.getInteger("fuzz.runs", 600);
        Path log = folder.resolve("log");
        Process jazzer = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx512m",
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+EnableDynamicAgentLoading",
                        "-cp",
                        System.getProperty("java.class.path"),
                        "com.code_intelligence.jazzer.Jazzer",
                        "--target_class=" + FrontFuzzer.class.getName(),
                        "--instrumentation_includes=io.flexcache.smb.**",
                        "--custom_hook_includes=io.flexcache.smb.**",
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
