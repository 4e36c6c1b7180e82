package io.flexcache.node.audit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.AuditOutput;
import io.flexcache.volume.Bytes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AuditLogTest {
    @TempDir
    Path data;

    private static AuditEvent event(long inode, Bytes name) {
        return new AuditEvent(
                Instant.EPOCH, new AuditEvent.Actor(-2, "edge", 1), "create", inode, List.of(name), null, Map.of());
    }

    private static JsonNode parse(String line) {
        try {
            return AdminJson.MAPPER.readTree(line);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Test
    void anyNameStaysWithinOneLineOfAsciiAndCanBeRecovered() throws IOException {
        var random = new Random(1);
        for (int i = 0; i < 2000; i++) {
            byte[] name = new byte[1 + random.nextInt(6)];
            random.nextBytes(name);
            String line = event(i, Bytes.of(name)).toLine();
            assertThat(line).matches("[ -~]+");
            JsonNode json = parse(line);
            byte[] path = json.has("pathBase64")
                    ? json.path("pathBase64").binaryValue()
                    : json.path("path").asText().getBytes(StandardCharsets.UTF_8);
            assertThat(Arrays.copyOfRange(path, 1, path.length)).isEqualTo(name);
        }
    }

    @Test
    void theOldestFileIsDroppedAndTheTailSpansTheRestInOrder() {
        try (var log = new AuditLog(data, 1)) {
            IntStream.range(0, 20_000).forEach(i -> log.write(event(i, Bytes.of("name")), AuditOutput.FILE));
        }
        assertThat(data.resolve("audit").toFile().listFiles()).hasSize(4).allMatch(file -> file.length() <= 256 << 10);
        assertThat(AuditFiles.tail(data, 5000).stream()
                        .map(line -> parse(line).path("inode").asInt()))
                .isEqualTo(IntStream.range(15_000, 20_000).boxed().toList());
    }

    /** What a crash would leave of a running log. */
    private Path crashed(Path into, int events) throws IOException {
        try (var log = new AuditLog(data, 1)) {
            IntStream.range(0, events).forEach(i -> log.write(event(i, Bytes.of("name")), AuditOutput.FILE));
            await().until(() -> AuditFiles.tail(data, 10).size() == events);
            try (Stream<Path> files = Files.walk(data)) {
                for (Path file : files.skip(1).toList()) {
                    Files.copy(file, into.resolve(data.relativize(file)));
                }
            }
        }
        return into;
    }

    private static List<String> operationsAfterARun(Path folder, int events) {
        try (var log = new AuditLog(folder, 1)) {
            IntStream.range(0, events).forEach(i -> log.write(event(i, Bytes.of("name")), AuditOutput.FILE));
        }
        return AuditFiles.tail(folder, 10).stream()
                .map(line -> parse(line).path("op").asText())
                .toList();
    }

    @Test
    void aCrashIsMarkedOnceAndAnOrderlyStopIsNot(@TempDir Path copy) throws IOException {
        assertThat(operationsAfterARun(crashed(copy, 1), 0)).containsExactly("create", "lost");
        assertThat(operationsAfterARun(copy, 1)).containsExactly("create", "lost", "create");
        assertThat(operationsAfterARun(data, 1)).containsExactly("create", "create");
    }

    @Test
    void aCrashBeforeTheFirstLineIsMarkedWhenThereIsALog(@TempDir Path copy) throws IOException {
        assertThat(operationsAfterARun(crashed(copy, 0), 0)).isEmpty();
        assertThat(operationsAfterARun(copy, 1)).containsExactly("lost", "create");
    }

    @Test
    void aLineThatACrashCutShortDoesNotJoinTheNext() throws IOException {
        Files.writeString(Files.createDirectory(data.resolve("audit")).resolve("audit.jsonl"), "{}\n{\"time\":");
        try (var log = new AuditLog(data, 1)) {
            log.write(event(7, Bytes.of("name")), AuditOutput.FILE);
        }
        assertThat(AuditFiles.tail(data, 10))
                .containsExactly("{}", event(7, Bytes.of("name")).toLine());
    }
}
