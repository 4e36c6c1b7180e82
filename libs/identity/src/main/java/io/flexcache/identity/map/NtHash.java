package io.flexcache.identity.map;

import io.flexcache.volume.UserError;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import org.bouncycastle.crypto.digests.MD4Digest;
import org.jspecify.annotations.Nullable;

/** What NTLM makes of a password (MS-NLMP section 3.3.1). It is as good as the password for a logon, so it never prints itself. */
public final class NtHash {
    static final int BYTES = 16;

    /** Windows' own limit. */
    private static final int MAX_PASSWORD_CHARS = 256;

    private final byte[] value;

    NtHash(byte[] value) {
        this.value = value;
    }

    /** Throws a {@link UserError} for a password that is too long. */
    public static NtHash of(String password) {
        if (password.length() > MAX_PASSWORD_CHARS) {
            throw new UserError("a password has at most %d characters".formatted(MAX_PASSWORD_CHARS));
        }
        byte[] text = password.getBytes(StandardCharsets.UTF_16LE);
        var digest = new MD4Digest();
        digest.update(text, 0, text.length);
        var value = new byte[BYTES];
        digest.doFinal(value, 0);
        return new NtHash(value);
    }

    /** Throws a {@link UserError}, which does not show the text, for anything but 32 hexadecimal digits. */
    public static NtHash parse(String hex) {
        if (!hex.matches("\\p{XDigit}{32}")) {
            throw new UserError("an NT hash is 32 hexadecimal digits");
        }
        return new NtHash(HexFormat.of().parseHex(hex));
    }

    public byte[] toArray() {
        return value.clone();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof NtHash hash && MessageDigest.isEqual(value, hash.value);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(value);
    }

    @Override
    public String toString() {
        return "(hidden)";
    }
}
