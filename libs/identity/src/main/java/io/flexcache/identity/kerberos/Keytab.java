package io.flexcache.identity.kerberos;

import io.flexcache.volume.UserError;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import javax.security.auth.kerberos.KerberosKey;
import javax.security.auth.kerberos.KerberosPrincipal;

/**
 * Reads the keys of a keytab, in MIT's format 2. The JDK reads keytabs too, but says neither what one holds nor why it is
 * wrong, and notices a change only by the file's time.
 */
final class Keytab {
    static final int MAX_KEYS = 4096;

    private static final int MAGIC = 0x0502;

    /** The lengths of the keys of AES with SHA-1 and with SHA-2, by type. The JDK takes no weaker ones. */
    private static final Map<Integer, Integer> KEY_BYTES = Map.of(17, 16, 18, 32, 19, 16, 20, 32);

    private Keytab() {}

    /** Those that can be used, of which there is at least one. Throws a {@link UserError} that says why there are none. */
    static List<KerberosKey> keys(byte[] content) {
        var in = ByteBuffer.wrap(content);
        if (content.length < Character.BYTES || in.getChar() != MAGIC) {
            throw new UserError(
                    content.length == 0 ? "it is empty" : "it is not a keytab; make one with ktadd, ktutil or ktpass");
        }
        List<KerberosKey> keys = new ArrayList<>();
        try {
            // A negative length is that of a hole, and zero is the end.
            for (int length; in.hasRemaining() && (length = in.getInt()) != 0; ) {
                ByteBuffer entry = ByteBuffer.wrap(take(in, Math.abs(length)));
                if (length > 0) {
                    key(entry).ifPresent(keys::add);
                }
            }
        } catch (BufferUnderflowException | IllegalArgumentException malformed) {
            throw new UserError("it is cut short or damaged", malformed);
        }
        if (keys.isEmpty() || keys.size() > MAX_KEYS) {
            throw new UserError("it has %d AES keys, and must have from 1 to %d".formatted(keys.size(), MAX_KEYS));
        }
        return keys;
    }

    private static Optional<KerberosKey> key(ByteBuffer in) {
        int parts = in.getChar();
        String realm = text(in);
        var name = new StringJoiner("/", "", "@" + realm);
        for (int i = 0; i < parts; i++) {
            name.add(text(in));
        }
        in.getLong(); // the name's type, and when the key was written
        int version = Byte.toUnsignedInt(in.get());
        int type = in.getChar();
        byte[] key = take(in, in.getChar());
        int wholeVersion = in.remaining() >= Integer.BYTES ? in.getInt() : 0;
        if (realm.isEmpty()) {
            throw new IllegalArgumentException("A key has no realm");
        }
        return KEY_BYTES.getOrDefault(type, -1) == key.length
                ? Optional.of(new KerberosKey(
                        new KerberosPrincipal(name.toString()), key, type, wholeVersion != 0 ? wholeVersion : version))
                : Optional.empty();
    }

    private static String text(ByteBuffer in) {
        return new String(take(in, in.getChar()), StandardCharsets.UTF_8);
    }

    private static byte[] take(ByteBuffer in, int length) {
        if (length < 0 || length > in.remaining()) {
            throw new BufferUnderflowException();
        }
        var bytes = new byte[length];
        in.get(bytes);
        return bytes;
    }
}
