package io.flexcache.store.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.volume.Bytes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SchemaTest {
    private static final KeyCodec<Long> NUMBER = KeyCodec.number("number");

    private final Schema schema = Schema.ofNode();

    private void declare(String kindAndPrefix) {
        String prefix = kindAndPrefix.substring(kindAndPrefix.indexOf(' ') + 1);
        if (kindAndPrefix.startsWith("cell")) {
            schema.cell(prefix, Codec.NUMBER, "");
        } else {
            schema.table(prefix, NUMBER, Codec.NUMBER, "");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "cell a, cell a",
        "table a, table a",
        "table a, cell a",
        "table a, cell a 1",
        "cell a 1, table a",
        "table a 1, table a",
        "table a, table a 1"
    })
    void keysThatCouldMeetAreRefused(String first, String second) {
        declare(first);
        assertThatThrownBy(() -> declare(second)).hasMessageContaining("clash");
    }

    @ParameterizedTest
    @CsvSource({
        "cell a, cell a 1",
        "table a 0, table a 1",
        "table a 0, cell a 1",
        "cell a, table a 0",
        "table a, table b"
    })
    void keysThatCannotMeetAreBothDeclared(String first, String second) {
        declare(first);
        declare(second);
        assertThat(schema.lines()).hasSize(2);
    }

    @Test
    void theStoreAndANodeCannotTakeEachOthersLetters() {
        assertThatThrownBy(() -> declare("cell A")).hasMessageContaining("[a-z]");
        assertThatThrownBy(() -> Schema.ofStore().reserve("a", "")).hasMessageContaining("[A-Z]");
    }

    @Test
    void aKeyIsItsLetterThenBigEndianNumbersThenItsTail() {
        assertThat(schema.table("g 1", NUMBER, Codec.NUMBER, "").key(258L))
                .asHexString()
                .isEqualTo("67" + "0000000000000001" + "0000000000000102");
        assertThat(schema.table("z", KeyCodec.bytes("name"), Codec.NUMBER, "").key(Bytes.of("ab")))
                .asHexString()
                .isEqualTo("7A6162");
    }
}
