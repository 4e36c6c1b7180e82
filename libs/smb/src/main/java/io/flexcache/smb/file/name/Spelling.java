package io.flexcache.smb.file.name;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.Volume;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * The one reversible mapping between the volume's names, which are any bytes, and Windows'. What Windows forbids becomes the
 * private-use characters that macOS and Linux's {@code mapposix} use. A byte that is not UTF-8 becomes U+EF00 plus its value,
 * and so does each byte of a character that the mapping itself uses.
 */
public final class Spelling {
    /** They stand at U+F020 and on, in this order. */
    private static final String FORBIDDEN = "\"*:<>?\\|";

    private static final int STAND_INS = 0xF000;
    private static final int LAST_SPACE = 0xF028;
    private static final int LAST_DOT = 0xF029;
    private static final int ESCAPES = 0xEF00;

    private Spelling() {}

    public static String toWindows(Bytes name) {
        ByteBuffer bytes = ByteBuffer.wrap(name.toArray());
        CharBuffer decoded = CharBuffer.allocate(name.length());
        CharsetDecoder decoder = StandardCharsets.UTF_8.newDecoder();
        var text = new StringBuilder();
        while (bytes.hasRemaining()) {
            boolean malformed = decoder.decode(bytes, decoded.clear(), true).isError();
            decoded.flip().chars().forEach(c -> spell((char) c, text));
            if (malformed) {
                text.append(escaped(bytes.get()));
            }
        }
        return withLastMapped(text.toString());
    }

    private static void spell(char c, StringBuilder text) {
        if (isStandIn(c) || isEscape(c)) {
            for (byte b : String.valueOf(c).getBytes(StandardCharsets.UTF_8)) {
                text.append(escaped(b));
            }
        } else if (FORBIDDEN.indexOf(c) >= 0) {
            text.append((char) (STAND_INS + ' ' + FORBIDDEN.indexOf(c)));
        } else {
            text.append(c < ' ' ? (char) (STAND_INS + c) : c);
        }
    }

    /** Windows drops a space or a dot that ends a name. */
    static String withLastMapped(String text) {
        if (!text.endsWith(" ") && !text.endsWith(".")) {
            return text;
        }
        return text.substring(0, text.length() - 1) + (char) (text.endsWith(" ") ? LAST_SPACE : LAST_DOT);
    }

    /** Nothing for what is not the spelling of any name. A space or dot at the end may also come as itself. */
    public static Optional<Bytes> toVolume(String text) {
        ByteBuffer bytes = ByteBuffer.allocate(3 * text.length());
        text.codePoints().forEach(c -> {
            if (isEscape(c)) {
                bytes.put((byte) c);
            } else {
                bytes.put(Character.toString(isStandIn(c) ? meaning(c) : c).getBytes(StandardCharsets.UTF_8));
            }
        });
        Bytes name = Bytes.of(Arrays.copyOf(bytes.array(), bytes.position()));
        boolean possible = name.length() > 0
                && name.length() <= Volume.MAX_NAME_BYTES
                && text.indexOf('/') < 0
                && text.indexOf(0) < 0
                && !isDots(name);
        return possible && toWindows(name).equals(withLastMapped(text)) ? Optional.of(name) : Optional.empty();
    }

    private static boolean isDots(Bytes name) {
        return name.equals(Bytes.of(".")) || name.equals(Bytes.of(".."));
    }

    private static int meaning(int standIn) {
        int low = standIn - STAND_INS;
        return low < ' ' ? low : (FORBIDDEN + " .").charAt(low - ' ');
    }

    private static char escaped(byte b) {
        return (char) (ESCAPES + Byte.toUnsignedInt(b));
    }

    private static boolean isStandIn(int c) {
        return c > STAND_INS && c <= LAST_DOT;
    }

    private static boolean isEscape(int c) {
        return c >= ESCAPES + 0x80 && c <= ESCAPES + 0xFF;
    }

    /** The names with backslashes between them. */
    public static String toWindows(List<Bytes> path) {
        return path.stream().map(Spelling::toWindows).collect(Collectors.joining("\\"));
    }

    /** Only SMB sees streams, so their names need no mapping. */
    public static String ofStream(Bytes name) {
        return new String(name.toArray(), StandardCharsets.UTF_8);
    }

    /** A path as it would be opened, with its stream if it has one. */
    public static String toWindows(List<Bytes> path, Bytes stream) {
        return toWindows(path) + (stream.length() == 0 ? "" : ":" + ofStream(stream));
    }
}
