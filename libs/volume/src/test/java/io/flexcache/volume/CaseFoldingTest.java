package io.flexcache.volume;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CaseFoldingTest {
    @ParameterizedTest
    @CsvSource({
        "ReadMe.TXT, readme.txt",
        "ÄÖÜ, äöü",
        "ΑΒΓ, αβγ",
        "ПЛАН, план",
        "Straße, straße",
        "İı, İı",
        "ſ, ſ",
        "𐐀, 𐐀"
    })
    void eachCharacterFoldsToOneAndOnlyWhereItsCaseGoesBothWays(String name, String folded) {
        assertThat(CaseFolding.fold(name)).isEqualTo(folded);
        assertThat(CaseFolding.fold(Bytes.of(name))).isEqualTo(Bytes.of(folded));
    }

    @Test
    void namesThatAreNotTextStayApart() {
        assertThat(CaseFolding.fold(Bytes.of(new byte[] {'A', (byte) 0xc9})))
                .isEqualTo(Bytes.of(new byte[] {'a', (byte) 0xc9}));
    }

    /** Stored rows are keyed by it. */
    @Test
    void theTableNeverChanges() {
        var sum = new CRC32();
        IntStream.rangeClosed(0, Character.MAX_VALUE)
                .forEach(c -> sum.update(ByteBuffer.allocate(2).putChar(0, CaseFolding.fold((char) c))));
        assertThat(sum.getValue()).isEqualTo(2080022598L);
    }
}
