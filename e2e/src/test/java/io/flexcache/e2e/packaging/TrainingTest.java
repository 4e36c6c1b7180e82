package io.flexcache.e2e.packaging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.Run;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What bin/flexcache does with the ahead-of-time caches of make train. */
class TrainingTest {
    private static final String BUILT = "origin-node/target/quarkus-app";
    private static final String INSIST = "-XX:AOTMode=on";

    @TempDir
    Path folder;

    private Run origin(String options) {
        return Command.of(folder.resolve("bin/flexcache"), "origin", "--version")
                .with("JAVA_OPTS", options)
                .run();
    }

    @Test
    void aCacheIsUsedWhileItFitsAndOtherwiseIgnoredInSilence() throws IOException {
        assumeTrue(Files.exists(Checkout.file(BUILT + "/node.aot")), "this needs make train");
        Path part = Files.createDirectory(folder.resolve("lib")).resolve("origin");
        Command.of("cp", "-RPp", "bin", folder).output();
        Command.of("cp", "-Rp", BUILT, part).output();
        Run plain = origin("-XX:AOTMode=off");
        assertThat(plain.output()).hasLineCount(1);
        assertThat(origin(INSIST)).isEqualTo(plain);
        assertThat(origin("-Xshare:off")).isEqualTo(plain);

        Path jar = part.resolve("quarkus/generated-bytecode.jar");
        FileTime built = Files.getLastModifiedTime(jar);
        Files.setLastModifiedTime(jar, FileTime.fromMillis(0));
        assertIgnored(plain);
        Files.setLastModifiedTime(jar, built);

        try (var cache = new RandomAccessFile(part.resolve("node.aot").toFile(), "rw")) {
            cache.seek(cache.length() / 4);
            cache.write(new byte[1 << 20]);
            assertIgnored(plain);
            cache.setLength(cache.length() / 2);
            assertIgnored(plain);
        }
    }

    private void assertIgnored(Run plain) {
        assertThat(origin(INSIST).status()).isNotZero();
        assertThat(origin("")).isEqualTo(plain);
    }
}
