package io.flexcache.smb.drill;

import io.flexcache.identity.map.NtHash;
import io.flexcache.smb.keys.Primitives;
import io.flexcache.smb.wire.Fields;
import io.flexcache.volume.Bytes;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Locale;

/** The client's side of NTLMv2, without SPNEGO, as Linux speaks it. */
public final class NtlmClient {
    public static final byte[] NEGOTIATE =
            HexFormat.of().parseHex("4e544c4d5353500001000000" + "05820820" + "00".repeat(16));

    public record Proof(Bytes token, Bytes secret) {}

    private NtlmClient() {}

    /** With a MIC. An empty name is anonymous. */
    public static Proof authenticate(byte[] challenge, String user, String password) {
        byte[] key = hmac(NtHash.of(password).toArray(), Fields.utf16(user.toUpperCase(Locale.ROOT)));
        byte[] blob = Fields.allocate(44)
                .putInt(0, 0x101)
                .putInt(28, 0x4_0006)
                .putInt(32, 2)
                .array();
        byte[] proof = hmac(key, Arrays.copyOfRange(challenge, 24, 32), blob);
        byte[] secret = user.isEmpty() ? new byte[16] : hmac(key, proof);
        byte[] token = message(
                user,
                user.isEmpty()
                        ? new byte[0]
                        : ByteBuffer.allocate(60).put(proof).put(blob).array());
        Fields.wrap(token).put(72, hmac(secret, NEGOTIATE, challenge, token));
        return new Proof(Bytes.of(token), Bytes.of(secret));
    }

    public static byte[] message(String user, byte[] response) {
        byte[] name = Fields.utf16(user);
        return Fields.allocate(88 + response.length + name.length)
                .put(0, NEGOTIATE, 0, 8)
                .putInt(8, 3)
                .putShort(20, (short) response.length)
                .putInt(24, 88)
                .putShort(36, (short) name.length)
                .putInt(40, 88 + response.length)
                .put(60, NEGOTIATE, 12, 4)
                .put(88, response)
                .put(88 + response.length, name)
                .array();
    }

    private static byte[] hmac(byte[] key, byte[]... parts) {
        return Primitives.hmac("HmacMD5", key, parts);
    }
}
