package io.flexcache.volume;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * Names without their case, as Windows compares them: one character for one, and only within the first 65,536. Stored
 * rows are keyed by the result, so the table is fixed at Unicode 16, whatever Java knows.
 */
public final class CaseFolding {
    private static final char[] FOLDED = load();

    private CaseFolding() {}

    /** Each line has a first and a last character, the step between those meant, and what to add to each. */
    private static char[] load() {
        var table = new char[Character.MAX_VALUE + 1];
        for (int c = 0; c < table.length; c++) {
            table[c] = (char) c;
        }
        try (InputStream in = requireNonNull(CaseFolding.class.getResourceAsStream("case-folding.txt"))) {
            new String(in.readAllBytes(), StandardCharsets.US_ASCII)
                    .lines()
                    .filter(line -> !line.startsWith("#"))
                    .forEach(line -> {
                        int[] run = Arrays.stream(line.split(" "))
                                .mapToInt(word -> Integer.parseInt(word, 16))
                                .toArray();
                        for (int c = run[0]; c <= run[1]; c += run[2]) {
                            table[c] = (char) (c + run[3]);
                        }
                    });
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return table;
    }

    public static char fold(char c) {
        return FOLDED[c];
    }

    public static String fold(String text) {
        char[] chars = text.toCharArray();
        for (int i = 0; i < chars.length; i++) {
            chars[i] = FOLDED[chars[i]];
        }
        return new String(chars);
    }

    /** Of a name that is not UTF-8, only the letters of ASCII are folded. */
    public static Bytes fold(Bytes name) {
        byte[] bytes = name.toArray();
        boolean ascii = true;
        for (int i = 0; i < bytes.length; i++) {
            ascii &= bytes[i] >= 0;
            bytes[i] = bytes[i] >= 0 ? (byte) FOLDED[bytes[i]] : bytes[i];
        }
        if (!ascii) {
            var text = new String(bytes, StandardCharsets.UTF_8);
            if (Arrays.equals(text.getBytes(StandardCharsets.UTF_8), bytes)) {
                return Bytes.of(fold(text));
            }
        }
        return Bytes.of(bytes);
    }
}
