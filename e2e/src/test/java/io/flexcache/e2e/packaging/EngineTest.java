package io.flexcache.e2e.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which engine builds the images, and what it is asked. Scripts stand in for the engines; ImagesTest uses a real one. */
class EngineTest {
    private static final String WORKS = "exit 0";
    private static final String NO_DAEMON = "echo Cannot connect to the Docker daemon >&2; exit 1";

    @TempDir
    Path folder;

    @BeforeEach
    void emptyDist() throws IOException {
        Files.createDirectories(folder.resolve("dist/lib/origin"));
        Files.createDirectories(folder.resolve("dist/bin"));
    }

    private Path install(String engine, String script) throws IOException {
        Path program = Files.writeString(folder.resolve(engine), "#!/bin/sh\n" + script + "\n");
        return Files.setPosixFilePermissions(program, PosixFilePermissions.fromString("rwx------"));
    }

    private Command findEngine() {
        return Command.of("packaging/find-engine").with("PATH", folder);
    }

    private Command buildWith(String engine) throws IOException {
        return Command.of("packaging/build-images", folder.resolve("dist"), "1")
                .with("ENGINE", install(engine, "echo \"$@\""));
    }

    @Test
    void dockerIsChosenWhenBothWork() throws IOException {
        install("docker", WORKS);
        install("podman", WORKS);
        assertThat(findEngine().output()).isEqualTo("docker\n");
    }

    @Test
    void aWorkingPodmanIsPreferredToADockerWithNoDaemon() throws IOException {
        install("docker", NO_DAEMON);
        install("podman", WORKS);
        assertThat(findEngine().output()).isEqualTo("podman\n");
    }

    @Test
    void aDockerCommandThatRunsPodmanIsTakenForPodman() throws IOException {
        install("docker", "echo podman version 4.3.1");
        install("podman", WORKS);
        assertThat(findEngine().output()).isEqualTo("podman\n");
    }

    @Test
    void withNoWorkingEngineTheReasonOfEachIsGiven() throws IOException {
        install("docker", NO_DAEMON);
        Run run = findEngine().run();
        assertThat(run.status()).isEqualTo(1);
        assertThat(run.err()).contains("docker: Cannot connect", "podman: not installed");
    }

    @Test
    void aNamedEngineIsTakenWithItsOptionsOrRefusedIfMissing() throws IOException {
        install("docker", WORKS);
        assertThat(findEngine().with("ENGINE", "podman").run().err()).contains("podman, which is not installed");
        install("podman", WORKS);
        assertThat(findEngine().with("ENGINE", "podman --remote").output()).isEqualTo("podman --remote\n");
    }

    @ParameterizedTest
    @CsvSource({
        "docker, '', docker.io/library",
        "podman, '', docker.io/library",
        "podman, team, docker.io/team",
        "podman, example.com/team, example.com/team",
        "podman, localhost, localhost",
        "docker, registry:5000, registry:5000",
    })
    void namesAreCompletedAsKubernetesCompletesThem(String engine, String registry, String prefix) throws IOException {
        assertThat(buildWith(engine).with("REGISTRY", registry).output())
                .containsSubsequence(
                        "--tag " + prefix + "/flexcache-operator:1 ", "--tag " + prefix + "/flexcache-node:1 ");
    }

    @Test
    void dockerSavesBothImagesWithoutPodmansOption() throws IOException {
        Path archive = folder.resolve("images.tar");
        assertThat(buildWith("docker").with("ARCHIVE", archive).output().lines())
                .endsWith("save --output %s docker.io/library/flexcache-operator:1 docker.io/library/flexcache-node:1"
                        .formatted(archive));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            PUSH      | 1                       | PUSH needs a REGISTRY
            PLATFORMS | linux/amd64,linux/arm64 | an ARCHIVE holds one platform
            ARCHIVE   | absent/images.tar       | absent, does not exist
            ARCHIVE   | packaging               | must name a plain file
            """)
    void whatCannotWorkIsRefusedBeforeAnythingIsBuilt(String variable, String value, String reason) throws IOException {
        Run run = buildWith("podman")
                .with("ARCHIVE", folder.resolve("images.tar"))
                .with(variable, value)
                .run();
        assertThat(run.status()).isEqualTo(1);
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).hasLineCount(1).contains(reason);
    }

    @Test
    void theDefaultBaseNamesItsRegistrySincePodmanAssumesNone() {
        assertThat(Checkout.file("packaging/Containerfile")).content().containsPattern("(?m)^ARG BASE=\\w+\\.\\w+/");
    }
}
