package io.flexcache.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PasswordFileTest {
    @ParameterizedTest
    @CsvSource({"UTF-8, ''", "UTF-8, \uFEFF", "UTF-16LE, \uFEFF"})
    void thePasswordIsTheLineWithItsSpacesHoweverItWasSaved(String charset, String mark, @TempDir Path folder)
            throws IOException {
        for (String end : List.of("", "\n", "\r\n\r\n")) {
            Path file = Files.write(folder.resolve("password"), (mark + " zoë's " + end).getBytes(charset));
            assertThat(PasswordFile.read(file)).isEqualTo(" zoë's ");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "\n", "hidden\nhidden"})
    void aFileWithoutExactlyOneLineIsRefusedUnshown(String content, @TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("password"), content);
        assertThatThrownBy(() -> PasswordFile.read(file))
                .hasMessageEndingWith("it must have one")
                .hasMessageNotContaining("hidden");
    }
}
