package io.flexcache.smb.file.name;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.field.Out;
import io.flexcache.volume.Bytes;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SpellingTest {
    private static final List<byte[]> PIECES = Stream.concat(
                    Stream.of(
                                    "a", "É", ".", " ", ":", "*", "\\", "\u0001", "\uF022", "\uF029", "\uEF80",
                                    "\uF8FF", "😀")
                            .map(text -> Bytes.of(text).toArray()),
                    Stream.of("ff", "c3", "a9", "eda080", "ef80", "f09f", "c080")
                            .map(HexFormat.of()::parseHex))
            .toList();

    @Test
    void everyNameHasASpellingThatWindowsAllowsAndThatLeadsBackToIt() {
        var random = new Random(1);
        for (int i = 0; i < 10_000; i++) {
            var bytes = new Out();
            random.ints(1 + random.nextInt(6), 0, PIECES.size()).forEach(piece -> bytes.bytes(PIECES.get(piece)));
            Bytes name = Bytes.of(In.bytes(bytes.toBuffer(), 0, bytes.size()));
            if (!name.toString().matches("\\.\\.?")) {
                String spelled = Spelling.toWindows(name);
                assertThat(spelled).doesNotContainPattern("[\\x00-\\x1f\"*:<>?\\\\|/]|[. ]\\z");
                assertThat(Spelling.toVolume(spelled)).contains(name);
            }
        }
    }

    @Test
    void aNameThatAClientMakesIsListedAsItWasSpelled() {
        String alphabet = "a. \uF020\uF028\uF029\uEFC3\uEFA9\uEFEF\uEF80\uD83D\uDE00";
        var random = new Random(2);
        int accepted = 0;
        for (int i = 0; i < 10_000; i++) {
            String text = random.ints(1 + random.nextInt(4), 0, alphabet.length())
                            .mapToObj(at -> alphabet.substring(at, at + 1))
                            .collect(Collectors.joining())
                    + "x";
            Optional<Bytes> name = Spelling.toVolume(text);
            name.ifPresent(stored -> assertThat(Spelling.toWindows(stored)).isEqualTo(text));
            accepted += name.isPresent() ? 1 : 0;
        }
        assertThat(accepted).isBetween(1000, 9000);
    }

    @Test
    void whatWindowsForbidsIsSpelledAsAMacSpellsIt() {
        assertThat(Spelling.toWindows(Bytes.of("a:b*c?\t."))).isEqualTo("a\uF022b\uF021c\uF025\uF009\uF029");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "a:b", "a*", "a/b", "a\0", "\uF029", ".\uF029", "\uD800", "\uEFC3\uEFA9"})
    void whatSpellsNoNameIsRefused(String text) {
        assertThat(Spelling.toVolume(text)).isEmpty();
    }

    @Test
    void aNameIsAtMost255Bytes() {
        assertThat(Spelling.toVolume("\uEFFF".repeat(255))).isPresent();
        assertThat(Spelling.toVolume("é".repeat(128))).isEmpty();
    }

    @Test
    void shortNamesAreShortAndDiffer() {
        List<String> names = IntStream.range(0, 5000)
                .mapToObj(i -> ShortNames.of("Quarterly report " + i + ".docx").orElseThrow())
                .toList();
        assertThat(Set.copyOf(names)).hasSize(5000).allMatch(name -> name.matches("Q\\w{5}~\\w\\.DOC"));
        assertThat(ShortNames.of("readme.txt")).isEmpty();
    }
}
