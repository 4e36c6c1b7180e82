package io.flexcache.smb.file.name;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PathNameTest {
    @ParameterizedTest
    @CsvSource({
        "a\\b, a\\b, ANY",
        "a/b, a\\b, ANY",
        "a\\.\\c\\..\\b, a\\b, ANY",
        "a\\, a, DIRECTORY",
        "a::$DATA, a, DATA",
        "a:s*, a:s*, DATA",
        "a:s:$data, a:s, DATA",
        ":s, :s, DATA",
        "a:$I30:$INDEX_ALLOCATION, a, DIRECTORY"
    })
    void aPathNamesAFileOrItsStream(String text, String meant, PathName.Kind kind) {
        PathName path = PathName.parse(text);
        assertThat(Spelling.toWindows(path.names(), path.stream())).isEqualTo(meant);
        assertThat(path.kind()).isEqualTo(kind);
    }

    @ParameterizedTest
    @ValueSource(strings = {"a:", "a::", "a:s:", "a:s:$OTHER", "a:s:$DATA:x", "a:s\\b", "a\\\\b", "a?"})
    void aMalformedOneIsRefused(String text) {
        assertThatThrownBy(() -> PathName.parse(text)).hasMessage("OBJECT_NAME_INVALID");
    }

    @Test
    void noPathLeavesTheShare() {
        assertThatThrownBy(() -> PathName.parse("a\\..\\..\\b")).hasMessage("OBJECT_PATH_SYNTAX_BAD");
    }
}
