package io.flexcache.smb.keys;

import io.flexcache.smb.call.Dialect;
import io.flexcache.volume.Bytes;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** The keys that follow from a logon's secret (MS-SMB2 sections 3.1.4.2 and 3.3.5.5.3). */
public record Derivation(Dialect dialect, Bytes secret, Transcript transcript) {
    private static final int SHORT_KEY_BYTES = 16;

    public byte[] signingKey() {
        return dialect.isAtLeast(Dialect.SMB_3_0)
                ? derive("SMBSigningKey", "SMB2AESCMAC", "SmbSign", SHORT_KEY_BYTES)
                : Arrays.copyOf(secret.toArray(), SHORT_KEY_BYTES);
    }

    public byte[] keyToClient(Encryption encryption) {
        return derive("SMBS2CCipherKey", "SMB2AESCCM", "ServerOut", encryption.keyBytes());
    }

    public byte[] keyToServer(Encryption encryption) {
        return derive("SMBC2SCipherKey", "SMB2AESCCM", "ServerIn ", encryption.keyBytes());
    }

    /** SP 800-108 in counter mode, of which one round is enough. */
    private byte[] derive(String label, String olderLabel, String olderContext, int bytes) {
        boolean isNewest = dialect == Dialect.SMB_3_1_1;
        byte[] block = Primitives.hmac(
                "HmacSHA256",
                bytes == SHORT_KEY_BYTES ? Arrays.copyOf(secret.toArray(), SHORT_KEY_BYTES) : secret.toArray(),
                number(1),
                terminated(isNewest ? label : olderLabel),
                new byte[1],
                isNewest ? transcript.hash().toArray() : terminated(olderContext),
                number(bytes * Byte.SIZE));
        return Arrays.copyOf(block, bytes);
    }

    private static byte[] number(int value) {
        return ByteBuffer.allocate(Integer.BYTES).putInt(value).array();
    }

    private static byte[] terminated(String text) {
        return (text + "\0").getBytes(StandardCharsets.US_ASCII);
    }
}
