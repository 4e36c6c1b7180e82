package io.flexcache.smb.keys;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** AES-GMAC (RFC 4543): GCM with nothing to encrypt. One thread at a time may call it. */
final class Gmac implements Signer.Algorithm {
    private final Cipher cipher = Primitives.cipher("AES/GCM/NoPadding");
    private final SecretKeySpec key;
    private byte[] lastNonce = {};

    Gmac(byte[] key) {
        this.key = new SecretKeySpec(key, "AES");
    }

    @Override
    public byte[] of(List<ByteBuffer> parts, byte[] nonce) {
        return Primitives.surely(() -> {
            // The JDK refuses one nonce twice in a row, yet two of a client's cancels may have the same to be checked
            // with.
            if (Arrays.equals(nonce, lastNonce)) {
                cipher.init(Cipher.ENCRYPT_MODE, key, new GCMParameterSpec(128, new byte[1]));
            }
            lastNonce = nonce;
            cipher.init(Cipher.ENCRYPT_MODE, key, new GCMParameterSpec(128, nonce));
            parts.forEach(part -> cipher.updateAAD(part.duplicate()));
            return cipher.doFinal();
        });
    }
}
