package io.flexcache.smb.file.name;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WildcardTest {
    @ParameterizedTest
    @CsvSource({
        "*.TXT, a.b.txt, true",
        "*.*, nodot, true",
        "a?c, ac, false",
        "É*, école, true",
        "<.txt, a.b.txt, true",
        "<, a.b, false",
        "<\", plain, true",
        "a>>.c, ab.c, true",
        "a>>.c, abcd.c, false",
        "a\"*, a, true",
        "a\"b, axb, false"
    })
    void matchesAsWindowsDoes(String pattern, String name, boolean matches) {
        assertThat(new Wildcard(pattern).matches(name)).isEqualTo(matches);
    }

    @Test
    void starsAndQuestionMarksAgreeWithRegularExpressions() {
        var random = new Random(1);
        for (int i = 0; i < 20_000; i++) {
            String pattern = text(random, "ab*?");
            String name = text(random, "aAb.");
            assertThat(new Wildcard(pattern).matches(name))
                    .as("%s and %s", pattern, name)
                    .isEqualTo(name.matches("(?i)" + pattern.replace("?", ".").replace("*", ".*")));
        }
    }

    private static String text(Random random, String alphabet) {
        return random.ints(1 + random.nextInt(6), 0, alphabet.length())
                .mapToObj(at -> alphabet.substring(at, at + 1))
                .collect(Collectors.joining());
    }

    @Test
    @Timeout(10)
    void aPatternOfManyStarsDoesNotBacktrack() {
        assertThat(new Wildcard("*a".repeat(120) + "b").matches("a".repeat(255)))
                .isFalse();
    }
}
