package io.flexcache.e2e.demo;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The main job, from the examples through the real operator to real nodes, as make demo runs it. */
class DemoTest {
    private static Run demo(String... arguments) {
        var command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "--enable-native-access=ALL-UNNAMED",
                "--sun-misc-unsafe-memory-access=allow",
                "-cp",
                System.getProperty("java.class.path"),
                Demo.class.getName()));
        command.addAll(List.of(arguments));
        return Run.of(new ProcessBuilder(command), "");
    }

    @Test
    void aFolderWrittenInEachModeIsIdenticalAtTheOtherCache(@TempDir Path own) throws IOException {
        byte[] data = new byte[700_000];
        new Random(1).nextBytes(data);
        Files.write(Files.createDirectories(own.resolve("a b")).resolve("data"), data);
        Files.createFile(own.resolve("empty"));
        Files.createSymbolicLink(own.resolve("dangling"), Path.of("../nowhere"));

        var make = new ProcessBuilder("make", "--old-file=target/built", "demo", "FROM=" + own)
                .directory(Checkout.file("").toFile());
        make.environment().keySet().removeAll(List.of("MAKEFLAGS", "MAKELEVEL", "STAY"));
        Run run = Run.of(make, "");

        assertThat(run.err()).isEmpty();
        assertThat(run.output())
                .doesNotContain("\033")
                .containsSubsequence(
                        "Stand-ins for a cluster",
                        "projects Ready=True",
                        "projects-edge Connected=True",
                        "write 2 files",
                        "WritebackActive=True",
                        "both are identical",
                        "write-around",
                        "write-back");
    }

    @Test
    void aMissingFolderIsNamedBeforeAnythingStarts(@TempDir Path own) {
        Run run = demo("--from=" + own.resolve("absent"));
        assertThat(run.status()).isEqualTo(1);
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).hasLineCount(1).contains("absent");
    }
}
