package io.flexcache.cache.prepopulate;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.PrepopulateRequest;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.FileType;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SelectionTest {
    private static Selection select(List<String> paths, String... exclusions) {
        return new Selection(new PrepopulateRequest("job", paths, List.of(exclusions), null));
    }

    private static List<Bytes> path(String... names) {
        return Stream.of(names).map(Bytes::of).toList();
    }

    @ParameterizedTest
    @CsvSource({
        "*.o, main.o, true",
        "*.o, main.org, false",
        "*.o, mainxo, false",
        "tmp, tmp, true",
        "tmp, tmp2, false",
        "a*b*c, a-b-c, true",
        "a*b*c, a-c, false",
        "ab*ba, aba, false",
        "é*, été, true"
    })
    void aNameIsExcludedAtAnyDepthWithAStarForAnything(String pattern, String name, boolean excluded) {
        assertThat(select(List.of("/"), pattern).enters(path("deep", name), FileType.FILE))
                .isEqualTo(!excluded);
    }

    @Test
    void anExcludedPathTakesWithItWhatIsNamedBelowItAndNoNamesake() {
        Selection selection = select(List.of("/", "/a/b/c"), "/a/b");

        assertThat(selection.enters(path("a", "b"), FileType.DIRECTORY)).isFalse();
        assertThat(selection.startsAt(path("a", "b", "c"))).isFalse();
        assertThat(selection.enters(path("b"), FileType.DIRECTORY)).isTrue();
    }

    @Test
    void nothingIsWalkedTwice() {
        Selection selection = select(List.of("/a", "/a/b", "//a/b/"));

        assertThat(selection.named()).containsExactly(path("a"), path("a", "b"));
        assertThat(selection.startsAt(path("a", "b"))).isTrue();
        assertThat(selection.enters(path("a", "b"), FileType.DIRECTORY)).isFalse();
    }

    @Test
    void withoutRecursionOnlyAFoldersOwnFilesAreFetched() {
        var selection = new Selection(new PrepopulateRequest("job", List.of("/"), List.of(), false));

        assertThat(Stream.of(FileType.values()).filter(type -> selection.enters(path("a"), type)))
                .containsExactly(FileType.FILE);
    }
}
