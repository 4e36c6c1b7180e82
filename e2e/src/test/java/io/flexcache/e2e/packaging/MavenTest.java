package io.flexcache.e2e.packaging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.flexcache.e2e.node.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What Maven itself says, with the options of .mvn/jvm.config. */
class MavenTest {
    private static final Pattern OLDER = Pattern.compile("JAVA_VERSION=\"(1\\.8|1\\d|2[0-4])\\b");

    private static Command validate(String... options) {
        return Command.of(Stream.concat(
                        Stream.of("mvn", "-B", "-q", "--offline", "--non-recursive", "validate"), Stream.of(options))
                .toArray());
    }

    /** One that is installed beside the JDK of the tests. */
    private static Optional<Path> olderJdk() throws IOException {
        try (Stream<Path> homes =
                Files.list(Path.of(System.getProperty("java.home")).getParent())) {
            for (Path home : homes.toList()) {
                Path release = home.resolve("release");
                if (Files.isReadable(release)
                        && OLDER.matcher(Files.readString(release)).find()) {
                    return Optional.of(home);
                }
            }
        }
        return Optional.empty();
    }

    private static void assertAsksForJava25(Run run) {
        assertThat(run.status()).isEqualTo(1);
        assertThat(run.out()).contains("Java 25 or later is needed", "JAVA_HOME");
    }

    @Test
    void aQuietBuildPrintsNothingNotEvenAColourReset() {
        assertThat(validate().run()).isEqualTo(new Run(0, "", ""));
    }

    @Test
    void anOlderJdkStartsAndIsToldWhichIsNeeded() throws IOException {
        Optional<Path> older = olderJdk();
        assumeTrue(older.isPresent(), "no older JDK is installed");
        assertAsksForJava25(validate().with("JAVA_HOME", older.orElseThrow()).run());
    }

    @Test
    void theVersionJustBelowIsRefused() {
        assertAsksForJava25(validate("-Djava.version=24.0.2").run());
    }
}
