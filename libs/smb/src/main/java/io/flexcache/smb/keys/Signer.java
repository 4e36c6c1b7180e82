package io.flexcache.smb.keys;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import javax.crypto.Mac;

/** Signs messages with one key (MS-SMB2 section 3.1.4.1). Any thread may call it. */
public final class Signer {
    public static final int SIGNATURE_BYTES = 16;

    interface Algorithm {
        /** Leaves the buffers' positions be. */
        byte[] of(List<ByteBuffer> parts, byte[] nonce);
    }

    private final Algorithm algorithm;

    public Signer(Signing signing, byte[] key) {
        algorithm = switch (signing) {
            case HMAC_SHA256 -> hmac(Primitives.mac("HmacSHA256", key));
            case AES_CMAC -> new Cmac(key);
            case AES_GMAC -> new Gmac(key);
        };
    }

    private static Algorithm hmac(Mac mac) {
        return (parts, _) -> {
            parts.forEach(part -> mac.update(part.duplicate()));
            return Arrays.copyOf(mac.doFinal(), SIGNATURE_BYTES);
        };
    }

    /** The parts make up a message whose signature field is zero. */
    public synchronized byte[] sign(List<ByteBuffer> parts, long messageId, boolean isResponse, boolean isCancel) {
        byte[] nonce = ByteBuffer.allocate(12)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putLong(messageId)
                .putInt((isResponse ? 1 : 0) | (isCancel ? 2 : 0))
                .array();
        return algorithm.of(parts, nonce);
    }
}
