package io.flexcache.smb.keys;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** AES-GCM. */
final class Gcm implements Aead {
    private final Cipher cipher = Primitives.cipher("AES/GCM/NoPadding");
    private final SecretKeySpec key;

    Gcm(byte[] key) {
        this.key = new SecretKeySpec(key, "AES");
    }

    @Override
    public int nonceBytes() {
        return 12;
    }

    @Override
    public void encrypt(byte[] nonce, byte[] associated, ByteBuffer text) {
        Primitives.surely(() -> {
            start(Cipher.ENCRYPT_MODE, nonce, associated);
            return cipher.doFinal(text.slice(0, text.limit() - TAG_BYTES), text.duplicate());
        });
    }

    @Override
    public boolean decrypt(byte[] nonce, byte[] associated, ByteBuffer text) {
        return Primitives.surely(() -> {
            start(Cipher.DECRYPT_MODE, nonce, associated);
            try {
                cipher.doFinal(text.duplicate(), text.duplicate());
                return true;
            } catch (AEADBadTagException _) {
                return false;
            }
        });
    }

    private void start(int mode, byte[] nonce, byte[] associated) throws GeneralSecurityException {
        cipher.init(mode, key, new GCMParameterSpec(TAG_BYTES * Byte.SIZE, nonce));
        cipher.updateAAD(associated);
    }
}
