package io.flexcache.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.command.Table;
import org.junit.jupiter.api.Test;

class TableTest {
    @Test
    void columnsAlignAndNoLineEndsInSpaces() {
        assertThat(new Table()
                        .row("NAME", "FILES")
                        .row("a longer one", 7)
                        .row("b", "")
                        .lines())
                .containsExactly("NAME           FILES", "a longer one   7", "b");
    }

    @Test
    void controlCharactersAreEscapedBeforeColumnsAreMeasured() {
        assertThat(new Table().row("PATH", "KIND").row("a\n\033[2J", "read").lines())
                .containsExactly("PATH           KIND", "a\\x0a\\x1b[2J   read");
    }
}
