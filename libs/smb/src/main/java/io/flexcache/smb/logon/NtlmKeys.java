package io.flexcache.smb.logon;

import io.flexcache.identity.map.NtHash;
import io.flexcache.smb.keys.Primitives;
import io.flexcache.smb.wire.Fields;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Optional;

/** NTLMv2's arithmetic (MS-NLMP sections 3.3.2 and 3.4). */
final class NtlmKeys {
    private NtlmKeys() {}

    /** The session's base key, if the response shows the password. */
    static Optional<byte[]> baseKey(NtHash password, String user, String domain, byte[] nonce, byte[] response) {
        byte[] key = hmac(password.toArray(), Fields.utf16(upperCase(user) + domain));
        byte[] proof = hmac(key, nonce, Arrays.copyOfRange(response, NtlmMessages.PROOF_BYTES, response.length));
        return MessageDigest.isEqual(proof, Arrays.copyOf(response, NtlmMessages.PROOF_BYTES))
                ? Optional.of(hmac(key, proof))
                : Optional.empty();
    }

    /** Windows changes one character at a time, so "ß" stays. */
    private static String upperCase(String text) {
        var upper = new StringBuilder();
        text.chars().forEach(each -> upper.append(Character.toUpperCase((char) each)));
        return upper.toString();
    }

    /** The first signature in a direction, which is "client-to-server" or "server-to-client" (section 3.4.4.2). */
    static byte[] signature(byte[] secret, int flags, String direction, byte[] message) {
        byte[] checksum = Arrays.copyOf(hmac(subkey(secret, direction, "signing"), new byte[4], message), 8);
        if ((flags & NtlmMessages.KEY_EXCHANGE) != 0) {
            int bytes = (flags & NtlmMessages.KEY_128) != 0 ? 16 : (flags & NtlmMessages.KEY_56) != 0 ? 7 : 5;
            checksum = Primitives.rc4(subkey(Arrays.copyOf(secret, bytes), direction, "sealing"), checksum);
        }
        return Fields.allocate(16).putInt(1).put(checksum).array();
    }

    private static byte[] subkey(byte[] secret, String direction, String use) {
        String constant = "session key to " + direction + " " + use + " key magic constant\0";
        return Primitives.digest("MD5", secret, constant.getBytes(StandardCharsets.US_ASCII));
    }

    static byte[] hmac(byte[] key, byte[]... parts) {
        return Primitives.hmac("HmacMD5", key, parts);
    }
}
